import { availableParallelism } from "node:os";
import { describeFailure } from "./consumer.ts";
import { Dispatcher } from "./dispatcher.ts";
import { connect } from "./services.ts";
import { DEFAULT_WORKER_MEMORY_MB, ENV } from "./settings.ts";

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

/** Outlives an invocation, with its plans and threads. */
let dispatcher: Dispatcher | undefined;

function createDispatcher(): Dispatcher {
  const [bucket, queue] = [process.env[ENV.bucket], process.env[ENV.queue]];
  if (!bucket || !queue) throw new Error(`the function needs ${ENV.bucket} and ${ENV.queue} in its environment`);
  const memoryMb = Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE ?? DEFAULT_WORKER_MEMORY_MB);
  const threads = Math.min(availableParallelism(), Math.ceil(memoryMb / MB_PER_CORE));
  return new Dispatcher(connect({ bucket, queue }, PATIENCE_SECONDS), { memoryMb, threads, log: console.log });
}

async function handle({ Records }: SqsEvent, method: "work" | "deadLetter"): Promise<BatchResponse> {
  dispatcher ??= createDispatcher();
  const response: BatchResponse = { batchItemFailures: [] };
  for (const { messageId, receiptHandle, body, attributes } of Records) {
    const receives = Number(attributes?.ApproximateReceiveCount ?? 1);
    await dispatcher[method]({ body, receipt: receiptHandle, receives }).catch((error) => {
      console.error(describeFailure(error));
      response.batchItemFailures.push({ itemIdentifier: messageId });
    });
  }
  return response;
}

export const work = (event: SqsEvent): Promise<BatchResponse> => handle(event, "work");
export const deadLetters = (event: SqsEvent): Promise<BatchResponse> => handle(event, "deadLetter");
