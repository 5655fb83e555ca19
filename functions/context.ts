import type { Round } from "./run/round.ts";
import type { Meter } from "./usage.ts";
import type { Workbench } from "./workbench.ts";

/** What a message is handled with. */
export interface Context {
  round: Round;
  meter: Meter;
  workbench: Workbench;
  /** Says that the workbench is still busy with solves that nobody wants. */
  abandon(): void;
  log(line: string): void;
}
