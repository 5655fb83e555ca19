import type { Team } from "./team.ts";

/** A fixed size, so that sums are grouped alike on any number of threads. */
const CHUNK = 8192;

/** Calls `work` on chunks of 0 up to `length`, and adds up what it returns. */
export function overChunks(
  team: Team,
  length: number,
  work: (first: number, count: number) => number | undefined,
): number {
  return team.sum(Math.ceil(length / CHUNK), (task) => work(task * CHUNK, Math.min(CHUNK, length - task * CHUNK)) ?? 0);
}
