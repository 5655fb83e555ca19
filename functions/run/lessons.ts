import type { Snapshot } from "../../core/analysis/reduced/snapshots.ts";
import { seal, unseal } from "../../core/base/sealed.ts";
import { inParallel } from "../parallel.ts";
import type { Round } from "./round.ts";

const HEADER = { format: "isofleet lesson", formatVersion: 1 };

/** The full solves of one sweep's training, on their way from any worker to the one that trains. */
export class Lessons {
  readonly #round: Round;
  readonly #prefix: string;

  constructor(round: Round, sweep: number) {
    this.#round = round;
    // Beside the attempts, where workers may delete.
    this.#prefix = round.key(`attempts/lessons/${sweep}/`);
  }

  /** False where another worker has begun it. Two may both succeed, which wastes only time. */
  async claim(lesson: number): Promise<boolean> {
    const [{ store }, key] = [this.#round, `${this.#prefix}${lesson}.begun`];
    if (await store.has(key)) return false;
    await store.put(key, "");
    return true;
  }

  async get(lesson: number): Promise<Snapshot | undefined> {
    const bytes = await this.#round.store.get(`${this.#prefix}${lesson}.msgpack`);
    return bytes && unseal(HEADER, "lesson", bytes);
  }

  put(lesson: number, { final: _, ...snapshot }: Snapshot): Promise<void> {
    return this.#round.store.put(`${this.#prefix}${lesson}.msgpack`, seal(HEADER, "lesson", snapshot));
  }

  /** The claims stay, so that a late message finds nothing to do. */
  async clear(): Promise<void> {
    const { store } = this.#round;
    const keys = (await store.list(this.#prefix)).filter((key) => key.endsWith(".msgpack"));
    await inParallel(keys, (key) => store.delete(key));
  }
}
