import type { Connection } from "../shared-cache/aws.ts";
import { S3Store } from "../shared-cache/s3-store.ts";
import { deadLetterQueueOf } from "./settings.ts";
import { SqsQueue } from "./sqs-queue.ts";

export interface FleetAddress {
  bucket: string;
  /** A name or a URL. */
  queue: string;
  connection?: Connection;
}

export interface Services {
  store: S3Store;
  queue: SqsQueue;
  deadLetters: SqsQueue;
}

/** A request that meets throttling or an outage is repeated for `patienceSeconds`. */
export function connect({ bucket, queue, connection }: FleetAddress, patienceSeconds: number): Services {
  const options = { connection, patienceSeconds };
  return {
    store: new S3Store(bucket, options),
    queue: new SqsQueue(queue, options),
    deadLetters: new SqsQueue(deadLetterQueueOf(queue), options),
  };
}

/** Makes whatever is missing. */
export async function provision({ store, queue, deadLetters }: Services): Promise<void> {
  await store.create();
  await deadLetters.create();
  await queue.create(deadLetters);
}
