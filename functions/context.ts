import type { Round } from "./run/round.ts";
import type { Meter } from "./usage.ts";
import type { Workbench } from "./workbench.ts";

/** What a message is handled with. */
export interface Context {
  round: Round;
  meter: Meter;
  workbench: Workbench;
  log(line: string): void;
}
