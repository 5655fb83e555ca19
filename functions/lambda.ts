import { availableParallelism } from "node:os";
import { Dispatcher } from "./dispatcher.ts";
import { describeFailure, keepLease } from "./lease.ts";
import { connect, type Services } from "./services.ts";
import { DEFAULT_LEASE_SECONDS, DEFAULT_WORKER_MEMORY_MB, ENV, MB_PER_CORE } from "./settings.ts";

/** Waiting is paid for here, so a longer outage is left to the queue. */
const PATIENCE_SECONDS = 30;
/** Of a function's time: after the first share a chunk starts no further model, and after the second none is refined. */
const STARTING_SHARE = 1 / 4;
const SOLVING_SHARE = 3 / 4;

interface SqsEvent {
  Records: {
    messageId: string;
    receiptHandle: string;
    body: string;
    attributes?: { ApproximateReceiveCount?: string };
  }[];
}

interface Invocation {
  getRemainingTimeInMillis?(): number;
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

async function handle(
  { Records }: SqsEvent,
  method: "work" | "deadLetter",
  invocation?: Invocation,
): Promise<BatchResponse> {
  warm ??= warmUp();
  const { services, dispatcher } = warm;
  const queue = method === "work" ? services.queue : services.deadLetters;
  const lease = { leaseSeconds: DEFAULT_LEASE_SECONDS, log: console.error };
  const left = invocation?.getRemainingTimeInMillis?.();
  const after = (share: number): number | undefined => left && Date.now() + share * left;
  const times = { lastStart: after(STARTING_SHARE), deadline: after(SOLVING_SHARE) };
  const response: BatchResponse = { batchItemFailures: [] };
  for (const { messageId, receiptHandle, body, attributes } of Records) {
    const receives = Number(attributes?.ApproximateReceiveCount ?? 1);
    const delivery = { body, receipt: receiptHandle, receives };
    // The queue's own lease outlasts the function's time limit. A short one brings back a dead function's message soon.
    await queue.lease(delivery, lease.leaseSeconds).catch((error) => lease.log(describeFailure(error)));
    await keepLease(queue, delivery, lease, () => dispatcher[method](delivery, times)).catch((error) => {
      console.error(describeFailure(error));
      response.batchItemFailures.push({ itemIdentifier: messageId });
    });
  }
  return response;
}

export const work = (event: SqsEvent, invocation?: Invocation): Promise<BatchResponse> =>
  handle(event, "work", invocation);
export const deadLetters = (event: SqsEvent): Promise<BatchResponse> => handle(event, "deadLetter");
