import { setTimeout } from "node:timers/promises";
import type { Archive } from "../../functions/client/fleet.ts";
import { Watch } from "../../functions/client/watch.ts";
import type { End } from "../../functions/run/records.ts";
import type { Round } from "../../functions/run/round.ts";
import { progressLine } from "./status-text.ts";

const SHORTEST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 10_000;
/** The pause between two looks is this share of the time waited so far. */
const PAUSE_SHARE = 0.05;
const LOG_EVERY_MS = 5000;

/** Shows progress on standard error until the round ends. Nothing where `signal` ends the wait first. */
export async function waitFor(archive: Archive, round: Round, signal?: AbortSignal): Promise<End | undefined> {
  const watch = new Watch(archive, round);
  const { stderr } = process;
  const clear = stderr.isTTY ? "\r\x1b[K" : "";
  const start = performance.now();
  let logged = start;
  let lastTrouble: string | undefined;
  while (!signal?.aborted) {
    const status = await watch.look();
    if (status.state !== "running") break;
    const now = performance.now();
    if (status.trouble && status.trouble !== lastTrouble) stderr.write(`${clear}warning: ${status.trouble}\n`);
    lastTrouble = status.trouble;
    if (stderr.isTTY || now - logged > LOG_EVERY_MS) {
      stderr.write(stderr.isTTY ? clear + progressLine(status) : `${progressLine(status)}\n`);
      logged = now;
    }
    const pause = Math.min(LONGEST_PAUSE_MS, Math.max(SHORTEST_PAUSE_MS, PAUSE_SHARE * (now - start)));
    await setTimeout(pause, undefined, { signal }).catch(() => {});
  }
  stderr.write(clear);
  return round.ended();
}
