import type { Seat } from "./team.ts";

/** What a task gets from the pool. */
export interface Allotment {
  threads: number;
  /** Threads that it takes from the pool: more than it uses, where memory is short. */
  seats: number;
}

/** What each thread of a team is sent. Every message makes new objects, so those worth keeping carry a number. */
export interface Job {
  /** The name of the task in the threads' script. */
  kind: string;
  input: unknown;
  /** Data that many tasks read. */
  common?: { data: object; number: number };
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  memoryNumber: number;
  seat: Seat;
}

export interface Failure {
  message: string;
  stack?: string;
  /** Whether it was an `InputError`. */
  input: boolean;
  task: number;
}

/** Empty from all threads but the first, and from those that stopped because another failed. */
export interface Outcome {
  output?: unknown;
  failure?: Failure;
}
