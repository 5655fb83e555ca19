/** The names and numbers on which the commands, the workers and the deployed stack must agree. */

export const ENV = {
  bucket: "ISOFLEET_BUCKET",
  /** A name or a URL. */
  queue: "ISOFLEET_QUEUE",
  stack: "ISOFLEET_STACK",
  /** In MB. */
  workerMemory: "ISOFLEET_WORKER_MEMORY",
} as const;

export const DEFAULT_STACK = "isofleet";
export const STACK_OUTPUTS = {
  bucket: "Bucket",
  queue: "QueueUrl",
  workerMemory: "WorkerMemory",
  workers: "MostWorkers",
} as const;

/** The most that a new AWS account may give a function. */
export const DEFAULT_WORKER_MEMORY_MB = 3008;

/** Lambda gives a function one core for this much memory. */
export const MB_PER_CORE = 1769;

/** One standard queue carries all work. This gives its dead-letter queue's name from its name, or URL from its URL. */
export const deadLetterQueueOf = (queue: string): string => `${queue}-dead`;
export const MAX_RECEIVE_COUNT = 5;
/** The longest that SQS allows, on both queues: an expired message would leave its run unfinished. */
export const RETENTION_SECONDS = 14 * 24 * 3600;
export const DEFAULT_LEASE_SECONDS = 60;

/** What lambda.ts exports: the consumer of each queue. */
export const HANDLERS = { work: "work", deadLetters: "deadLetters" } as const;

export const PREFIX = {
  inputs: "inputs/",
  /** Where users may keep models that a study names as `s3://`. */
  models: "models/",
  plans: "plans/",
  fits: "fits/",
  runs: "runs/",
  /** Messages that could not be understood. */
  rejected: "rejected/",
} as const;
