import { serviceTime } from "../../shared-cache/aws.ts";
import { readLedger } from "../run/ledger.ts";
import type { End } from "../run/records.ts";
import type { Round } from "../run/round.ts";
import { chunkPlace, listFrom } from "../run/tally.ts";
import { totalUsage, type Usage } from "../usage.ts";
import { type Archive, endOf } from "./fleet.ts";
import { diagnose } from "./trouble.ts";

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

const CHECK_EVERY_MS = 3000;

/** Follows a round, and those after it. A look lists only the chunks from the first that was missing at the last one. */
export class Watch {
  readonly #archive: Archive;
  #round: Round;
  #settled = { chunks: 0, solved: 0, failed: 0 };
  #lastDone?: number;
  #lastChange = 0;
  #health: { usage?: Usage; trouble?: string; checked: number } = { checked: -Infinity };

  constructor(archive: Archive, round: Round) {
    this.#archive = archive;
    this.#round = round;
  }

  get round(): Round {
    return this.#round;
  }

  async look(): Promise<RunStatus> {
    const round = this.#round;
    const { title, submitted, total, models } = await round.manifest();
    const facts = { run: round.id.run, study: title, submitted, total };
    const end = await endOf(this.#archive, round);
    const seconds = Math.max(0, ((end ? Date.parse(end.ended) : serviceTime()) - Date.parse(submitted)) / 1000);
    if (end) {
      this.#round = await round.latest();
      this.#settled = { chunks: 0, solved: 0, failed: 0 };
      return this.#round === round ? { ...facts, ...end, seconds } : this.look();
    }

    const { solved, failed } = await this.#count();
    const done = solved + failed;
    if (done !== (this.#lastDone ?? done)) this.#lastChange = serviceTime();
    this.#lastDone = done;
    if (await this.#checkHealth()) return this.look();
    const { usage, trouble } = this.#health;
    const pace = done > 0 && seconds > 0 && { rate: done / seconds, secondsLeft: ((models - done) * seconds) / done };
    return { ...facts, state: "running", solved: total - models + solved, failed, seconds, ...pace, usage, trouble };
  }

  /** True where it has stopped the round, for workers that cannot. */
  async #checkHealth(): Promise<boolean> {
    if (performance.now() - this.#health.checked < CHECK_EVERY_MS) return false;
    const round = this.#round;
    const [manifest, { usage, lastPost }] = await Promise.all([round.manifest(), readLedger(round)]);
    const { services } = this.#archive;
    const life = { submitted: Date.parse(manifest.submitted), lastSign: Math.max(lastPost, this.#lastChange) };
    const trouble = services && (await diagnose(services, round.id, life));
    this.#health = { usage: totalUsage([manifest.usage, usage]), trouble: trouble?.cause, checked: performance.now() };
    if (!trouble?.fatal) return false;
    // One who may only read still learns the cause.
    return round.stop({ state: "failed", cause: trouble.cause }).then(
      () => true,
      () => false,
    );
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
