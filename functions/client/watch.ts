import type { End } from "../run/records.ts";
import type { Round } from "../run/round.ts";
import { chunkPlace, listFrom } from "../run/tally.ts";
import type { Services } from "../services.ts";
import { type Archive, endOf } from "./fleet.ts";

export interface RunStatus extends Partial<Pick<End, "cause" | "ended" | "usage">> {
  run: string;
  study: string;
  submitted: string;
  state: "running" | End["state"];
  total: number;
  solved: number;
  failed: number;
  /** Since the submission, or the last retry. */
  seconds: number;
  /** Models a second. */
  rate?: number;
  secondsLeft?: number;
  /** Why nothing is moving. */
  trouble?: string;
}

/** Workers and Lambda take a waiting message well within this time. */
const QUIET_SECONDS = 10;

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
