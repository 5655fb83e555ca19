import { isMemoryShortfall } from "../../analysis/accuracy/shortfall.ts";
import type { Reduction } from "../../analysis/reduced/answers.ts";
import type { Snapshot, TrainingCase } from "../../analysis/reduced/snapshots.ts";
import { keyOfCase, type Syllabus } from "../../analysis/reduced/syllabus.ts";
import { type Crew, train } from "../../analysis/reduced/training.ts";
import type { TaskResult } from "../../analysis/task.ts";
import { allFinished } from "../../base/all-finished.ts";
import { secondsSince } from "../../base/clock.ts";
import { InputError } from "../../base/errors.ts";
import { inSharedMemory } from "../../numerics/threads/team-pool.ts";
import type { Case } from "../cases/expand.ts";
import type { Artifacts } from "../family/mesh-choice.ts";
import type { Study } from "../schema/schema.ts";
import type { Started } from "../solving/job.ts";
import type { Reducer, Run } from "../solving/run.ts";
import type { SweepTask } from "../threads/sweep-task.ts";
import type { Outcome } from "./model-file.ts";
import { type StepPool, sweepTaskOf, syllabusesOf } from "./sweeps.ts";

export const crewOf = (pool: StepPool, task: SweepTask): Crew => ({
  threads: pool.threads,
  take: (name, input) => pool.step(task, name, input),
  // No step may still run when a failure sends the cases to be solved in full.
  takeAll: (name, inputs) => allFinished(inputs.map((input) => pool.step(task, name, input))),
});

/** Where a lesson is at fault there is no model, and that case's own row will say why. */
export async function outcomeOf(crew: Crew, task: SweepTask, syllabus: Syllabus): Promise<Outcome> {
  try {
    return { reduction: await train(crew, syllabus, task.options?.accuracy as number) };
  } catch (error) {
    if (Object.getPrototypeOf(error) === InputError.prototype) return {};
    throw error;
  }
}

export function answererOf(pool: StepPool, task: SweepTask, stored: Reduction): Reducer["answer"] {
  const reduction = inSharedMemory(stored);
  return (cases) => pool.step(task, "answer", { reduction, cases });
}

/** A crew that keeps the results of its full solves, so that no case is solved twice. */
function thrifty(crew: Crew, solved: Map<string, TaskResult>): Crew {
  const takeAll: Crew["takeAll"] = async (name, inputs) => {
    const outputs = await crew.takeAll(name, inputs);
    for (const [index, { final }] of name === "snapshot" ? (outputs as Snapshot[]).entries() : []) {
      const { parameters } = inputs[index] as TrainingCase;
      if (final && !final.warnings.some(isMemoryShortfall)) solved.set(keyOfCase(parameters), final);
    }
    return outputs;
  };
  return { ...crew, takeAll };
}

/** Finds a sweep's model among the artifacts, or trains it on this machine. */
async function localReducer(
  study: Study,
  started: Started,
  syllabus: Syllabus,
  pool: StepPool,
  artifacts?: Artifacts,
): Promise<Reducer | undefined> {
  const start = performance.now();
  const task = await sweepTaskOf(study, started, syllabus, pool, artifacts);
  if (!task) return undefined;
  const solved = new Map<string, TaskResult>();
  // A solid's own solve takes another mesh than the sweep's, and a row must not depend on the cache.
  const crew = "solid" in task ? crewOf(pool, task) : thrifty(crewOf(pool, task), solved);
  const learn = (): Promise<Outcome> => outcomeOf(crew, task, syllabus);
  const { reduction } = artifacts
    ? await (await import("./model-file.ts")).keptOutcome(artifacts, task, syllabus, learn)
    : await learn();
  return { solved, seconds: secondsSince(start), answer: reduction && answererOf(pool, task, reduction) };
}

/** For a run on this machine. */
export function localReducers(
  study: Study,
  cases: Case[],
  pool: StepPool,
  artifacts?: Artifacts,
  onNote?: (note: string) => void,
): Run["reducerFor"] {
  const syllabuses = syllabusesOf(study, cases);
  return async (file, started) => {
    const syllabus = syllabuses.get(file);
    const note = ({ message }: Error): undefined =>
      void onNote?.(`the cases of ${file} are solved in full, since isofleet itself failed to reduce them: ${message}`);
    return syllabus && localReducer(study, started, syllabus, pool, artifacts).catch(note);
  };
}
