import { setTimeout } from "node:timers/promises";
import type { End } from "../../functions/run/records.ts";
import type { Round } from "../../functions/run/round.ts";
import { chunkPlace, listFrom } from "../../functions/run/tally.ts";
import type { Services } from "../../functions/services.ts";
import { type Archive, endOf } from "./fleet.ts";
import { progressLine, type RunStatus } from "./status-text.ts";

/** Workers and Lambda take a waiting message well within this time. */
const QUIET_SECONDS = 10;
const SHORTEST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 10_000;
/** The pause between two looks is this share of the time waited so far. */
const PAUSE_SHARE = 0.05;
const LOG_EVERY_MS = 5000;

async function troubleOf({ queue, deadLetters }: Services): Promise<string | undefined> {
  // A queue made by other means may lack its dead-letter queue, or hide it from this user.
  const dead = await deadLetters.depth().catch(() => ({ waiting: 0, taken: 0 }));
  const { waiting, taken } = await queue.depth();
  if (taken + dead.taken > 0) return undefined;
  return waiting + dead.waiting > 0
    ? "no worker is taking messages. Start one with isofleet worker, or check the deployed stack"
    : "the queue seems to hold nothing for this run. If that stays so, cancel the run and retry it";
}

/** Follows a round. A look lists only the chunks from the first that was missing at the last one. */
export class Watch {
  readonly #archive: Archive;
  readonly #round: Round;
  readonly #settled = { chunks: 0, solved: 0, failed: 0 };
  #lastDone?: number;
  #lastChange?: number;

  constructor(archive: Archive, round: Round) {
    this.#archive = archive;
    this.#round = round;
  }

  async look(): Promise<RunStatus> {
    const round = this.#round;
    const { title, submitted, total, models } = await round.manifest();
    const facts = { run: round.id.run, study: title, submitted, total };
    const end = await endOf(this.#archive, round);
    const seconds = Math.max(0, ((end ? Date.parse(end.ended) : Date.now()) - Date.parse(submitted)) / 1000);
    if (end) return { ...facts, ...end, seconds };

    const { solved, failed } = await this.#count();
    const done = solved + failed;
    this.#lastChange = done === (this.#lastDone ?? done) ? (this.#lastChange ?? Date.parse(submitted)) : Date.now();
    this.#lastDone = done;
    const pace = done > 0 && seconds > 0 && { rate: done / seconds, secondsLeft: ((models - done) * seconds) / done };
    const quiet = Date.now() - this.#lastChange > 1000 * QUIET_SECONDS;
    const { services } = this.#archive;
    const trouble = quiet && services ? await troubleOf(services).catch((error: Error) => error.message) : undefined;
    return { ...facts, state: "running", solved: total - models + solved, failed, seconds, ...pace, trouble };
  }

  async #count(): Promise<{ solved: number; failed: number }> {
    const counts = { ...this.#settled };
    for (const { index, solved, failed } of await listFrom(this.#round, chunkPlace(this.#settled.chunks))) {
      counts.solved += solved;
      counts.failed += failed;
      if (index === this.#settled.chunks) Object.assign(this.#settled, counts, { chunks: index + 1 });
    }
    return counts;
  }
}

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
