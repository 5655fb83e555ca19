import type { Round } from "./run/round.ts";
import type { Meter } from "./usage.ts";
import type { Times, Workbench } from "./workbench.ts";

/** What a message is handled with. */
export interface Context {
  round: Round;
  meter: Meter;
  workbench: Workbench;
  /** Where this process has a time limit. */
  times: Times;
  /** Writes what has been used so far into the round's ledger. */
  post(): Promise<void>;
  /** Says that the workbench is still busy with solves that nobody wants. */
  abandon(): void;
  log(line: string): void;
}
