import type { HeatTask } from "../physics/heat.ts";
import type { HeatResult } from "../physics/result.ts";
import type { Seat } from "./team.ts";

/** What each thread of a team is sent. Every message makes new objects, so those worth keeping carry a number. */
export interface Job {
  task: HeatTask;
  planNumber: number;
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  memoryNumber: number;
  storageBytes: number;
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
  results?: HeatResult[];
  failure?: Failure;
}
