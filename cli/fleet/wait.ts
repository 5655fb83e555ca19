import { setTimeout } from "node:timers/promises";
import { printable } from "../../core/base/printable.ts";
import type { Archive } from "../../functions/client/fleet.ts";
import { Watch } from "../../functions/client/watch.ts";
import type { Round } from "../../functions/run/round.ts";
import { ProgressLine } from "./progress-line.ts";
import { progressText } from "./status-text.ts";

const SHORTEST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 10_000;
/** The pause between two looks is this share of the time waited so far. */
const PAUSE_SHARE = 0.05;

/** Shows progress until the run ends, and gives its last round. Nothing where `signal` ends the wait first. */
export async function waitFor(archive: Archive, round: Round, signal: AbortSignal): Promise<Round | undefined> {
  const watch = new Watch(archive, round);
  const line = new ProgressLine();
  const start = performance.now();
  let lastTrouble: string | undefined;
  try {
    while (!signal.aborted) {
      const status = await watch.look();
      const { state, solved, failed, total, trouble } = status;
      if (state !== "running") return watch.round;
      if (trouble && trouble !== lastTrouble) line.say(`warning: ${printable(trouble)}`);
      lastTrouble = trouble;
      line.show((solved + failed) / total, progressText(status));
      const pause = Math.min(LONGEST_PAUSE_MS, Math.max(SHORTEST_PAUSE_MS, PAUSE_SHARE * (performance.now() - start)));
      await setTimeout(pause, undefined, { signal }).catch(() => {});
    }
    return undefined;
  } finally {
    line.stop();
  }
}
