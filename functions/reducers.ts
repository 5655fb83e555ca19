import { LRUCache } from "lru-cache";
import type { Reduction } from "../core/analysis/reduced/answers.ts";
import { inSharedMemory } from "../core/numerics/threads/team-pool.ts";
import type { Artifacts } from "../core/study/family/mesh-choice.ts";
import { decodeOutcome } from "../core/study/reduced/model-file.ts";
import { answererOf } from "../core/study/reduced/reducer.ts";
import { mayReduce, type StepPool, sweepTaskOf } from "../core/study/reduced/sweeps.ts";
import type { Started } from "../core/study/solving/job.ts";
import type { Reducer } from "../core/study/solving/run.ts";
import type { SweepTask } from "../core/study/threads/sweep-task.ts";
import type { Round } from "./run/round.ts";
import { readSweep, readTrained } from "./run/sweeps.ts";

interface Known {
  task?: SweepTask;
  reduction?: Reduction;
}

/** The reduced models that a worker has met last. */
export class Reducers {
  readonly #artifacts: Artifacts;
  readonly #known = new LRUCache<string, Known>({ max: 2 });

  constructor(artifacts: Artifacts) {
    this.#artifacts = artifacts;
  }

  /** Nothing where the round has trained no model for this file, or it is damaged. */
  async of(round: Round, file: string, started: Started, pool: StepPool): Promise<Reducer | undefined> {
    const { study } = await round.manifest();
    if (!mayReduce(study)) return undefined;
    const known = this.#known.get(round.key(file)) ?? (await this.#fetch(round, file, started, pool));
    this.#known.set(round.key(file), known);
    const { task, reduction } = known;
    return task && reduction && { seconds: 0, answer: answererOf(pool, task, reduction) };
  }

  async #fetch(round: Round, file: string, started: Started, pool: StepPool): Promise<Known> {
    const trained = await readTrained(round, file);
    const reduction = trained?.model && decodeOutcome(await this.#artifacts.get(trained.model))?.reduction;
    if (!trained || !reduction) return {};
    const [{ study }, { syllabus }] = [await round.manifest(), await readSweep(round, trained.sweep)];
    const task = await sweepTaskOf(study, started, syllabus, pool, this.#artifacts);
    return { task, reduction: inSharedMemory(reduction) };
  }
}
