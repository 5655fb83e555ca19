import { availableParallelism } from "node:os";
import { Dispatcher } from "./dispatcher.ts";
import { describeFailure, keepLease } from "./lease.ts";
import { connect, type Services } from "./services.ts";
import { DEFAULT_LEASE_SECONDS, DEFAULT_WORKER_MEMORY_MB, ENV } from "./settings.ts";

/** Waiting is paid for here, so a longer outage is left to the queue. */
const PATIENCE_SECONDS = 30;
const MB_PER_CORE = 1769;

interface SqsEvent {
  Records: {
    messageId: string;
    receiptHandle: string;
    body: string;
    attributes?: { ApproximateReceiveCount?: string };
  }[];
}

interface BatchResponse {
  batchItemFailures: { itemIdentifier: string }[];
}

interface Warm {
  services: Services;
  dispatcher: Dispatcher;
}

/** Outlives an invocation, with its plans and threads. */
let warm: Warm | undefined;

function warmUp(): Warm {
  const [bucket, queue] = [process.env[ENV.bucket], process.env[ENV.queue]];
  if (!bucket || !queue) throw new Error(`the function needs ${ENV.bucket} and ${ENV.queue} in its environment`);
  const memoryMb = Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE ?? DEFAULT_WORKER_MEMORY_MB);
  const threads = Math.min(availableParallelism(), Math.ceil(memoryMb / MB_PER_CORE));
  const services = connect({ bucket, queue }, PATIENCE_SECONDS);
  return { services, dispatcher: new Dispatcher(services, { memoryMb, threads, log: console.log }) };
}

async function handle({ Records }: SqsEvent, method: "work" | "deadLetter"): Promise<BatchResponse> {
  warm ??= warmUp();
  const { services, dispatcher } = warm;
  const queue = method === "work" ? services.queue : services.deadLetters;
  const lease = { leaseSeconds: DEFAULT_LEASE_SECONDS, log: console.error };
  const response: BatchResponse = { batchItemFailures: [] };
  for (const { messageId, receiptHandle, body, attributes } of Records) {
    const receives = Number(attributes?.ApproximateReceiveCount ?? 1);
    const delivery = { body, receipt: receiptHandle, receives };
    // The queue's own lease outlasts the function's time limit. A short one brings back a dead function's message soon.
    await queue.lease(delivery, lease.leaseSeconds).catch((error) => lease.log(describeFailure(error)));
    await keepLease(queue, delivery, lease, () => dispatcher[method](delivery)).catch((error) => {
      console.error(describeFailure(error));
      response.batchItemFailures.push({ itemIdentifier: messageId });
    });
  }
  return response;
}

export const work = (event: SqsEvent): Promise<BatchResponse> => handle(event, "work");
export const deadLetters = (event: SqsEvent): Promise<BatchResponse> => handle(event, "deadLetter");
