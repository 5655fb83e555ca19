/** One worker trains a sweep's reduced model. It offers its full solves to the others, but never depends on them. */

import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import type { Snapshot, TrainingCase } from "../core/analysis/reduced/snapshots.ts";
import type { Parameters } from "../core/analysis/reduced/sweep.ts";
import { keyOfCase, type Syllabus } from "../core/analysis/reduced/syllabus.ts";
import type { Crew } from "../core/analysis/reduced/training.ts";
import { allFinished } from "../core/base/all-finished.ts";
import { keptOutcome, modelKeyOf } from "../core/study/reduced/model-file.ts";
import { crewOf, outcomeOf } from "../core/study/reduced/reducer.ts";
import type { Context } from "./context.ts";
import { fanOut, isFannedOut } from "./coordinator.ts";
import { type LessonTask, sendTasks } from "./messages.ts";
import { Lessons } from "./run/lessons.ts";
import { countTrained, readSweep, readTrained, storeTrained } from "./run/sweeps.ts";

/** Another worker's lesson is awaited for this many times what the trainer's own took, and at least the least. */
const PATIENCE = { times: 2, leastMs: 2000, pollMs: 100 };

class Halted extends Error {}

const casesOf = ({ candidates, spares }: Syllabus): Parameters[] => [...candidates, ...spares];

async function awaited(lessons: Lessons, lesson: number, until: number): Promise<Snapshot | undefined> {
  for (let pause = PATIENCE.pollMs; ; pause *= 1.5) {
    const snapshot = await lessons.get(lesson);
    if (snapshot || Date.now() > until) return snapshot;
    await sleep(Math.min(pause, until - Date.now()));
  }
}

function sharingCrew({ round, meter, times }: Context, sweep: number, syllabus: Syllabus, own: Crew): Crew {
  const lessons = new Lessons(round, sweep);
  const places = new Map(casesOf(syllabus).map((parameters, place) => [keyOfCase(parameters), place]));
  const inTurn = pLimit(own.threads);
  const solve = async (training: TrainingCase): Promise<Snapshot> => (await own.takeAll("snapshot", [training]))[0];
  let longestMs = 0;

  async function share(cases: TrainingCase[]): Promise<Snapshot[]> {
    const numbers = cases.map(({ parameters }) => places.get(keyOfCase(parameters)) as number);
    const offers = cases.map(({ level }, at): LessonTask => ({ kind: "lesson", sweep, lesson: numbers[at], level }));
    // The others start from the far end.
    await sendTasks(meter.queue, round.id, offers.slice(own.threads).reverse());
    const solveUnclaimed = async (training: TrainingCase, at: number): Promise<Snapshot | undefined> => {
      if (!(await lessons.claim(numbers[at]))) return undefined;
      const start = Date.now();
      const snapshot = await solve(training);
      longestMs = Math.max(longestMs, Date.now() - start);
      return snapshot;
    };
    const solved = await allFinished(cases.map((training, at) => inTurn(solveUnclaimed, training, at)));
    const until = Date.now() + Math.max(PATIENCE.leastMs, PATIENCE.times * longestMs);
    return allFinished(
      cases.map(async (training, at) => solved[at] ?? (await awaited(lessons, numbers[at], until)) ?? solve(training)),
    );
  }

  const takeAll: Crew["takeAll"] = async (name, inputs) => {
    if (Date.now() > (times.lastStart ?? Infinity) || (await round.stopped())) throw new Halted();
    return (name === "snapshot" ? share(inputs) : own.takeAll(name, inputs)) as never;
  };
  return { ...own, takeAll };
}

/** The last sweep to be trained sends the round's chunks. */
async function passOn(context: Context, sweeps: number): Promise<void> {
  const { round } = context;
  if ((await countTrained(round)) >= sweeps && !(await isFannedOut(round))) await fanOut(context);
}

/** True where the sweep is trained, which has now been passed on. */
export async function settleIfTrained(context: Context, sweep: number): Promise<boolean> {
  const { entry, sweeps } = await readSweep(context.round, sweep);
  const trained = await readTrained(context.round, entry.spec.file);
  if (trained) await passOn(context, sweeps);
  return trained !== undefined;
}

export async function endTraining(context: Context, sweep: number, model?: string): Promise<void> {
  const { round, post, log } = context;
  const { entry, sweeps } = await readSweep(round, sweep);
  await new Lessons(round, sweep).clear();
  await post();
  await storeTrained(round, entry.spec.file, { sweep, model });
  log(`${entry.spec.file} has ${model ? "a" : "no"} reduced model`);
  await passOn(context, sweeps);
}

export async function trainSweep(context: Context, sweep: number): Promise<void> {
  const { round, workbench, times } = context;
  const record = await readSweep(round, sweep);
  const { syllabus } = record;
  const model = await workbench
    .onSweep(round, record, times, async (pool, task, artifacts) => {
      const crew = sharingCrew(context, sweep, syllabus, crewOf(pool, task));
      const { reduction } = await keptOutcome(artifacts, task, syllabus, () => outcomeOf(crew, task, syllabus));
      return reduction && modelKeyOf(task, syllabus);
    })
    .catch((error) => {
      if (!(error instanceof Halted)) throw error;
      return undefined;
    });
  await endTraining(context, sweep, model);
}

export async function takeLesson({ round, workbench, times, post, log }: Context, offer: LessonTask): Promise<void> {
  const [record, lessons] = [await readSweep(round, offer.sweep), new Lessons(round, offer.sweep)];
  const parameters = casesOf(record.syllabus)[offer.lesson];
  if (!parameters || !(await lessons.claim(offer.lesson))) return post();
  const snapshot = await workbench.onSweep(round, record, times, (pool, task) =>
    pool.step(task, "snapshot", { parameters, level: offer.level }),
  );
  if (snapshot) await lessons.put(offer.lesson, snapshot);
  await post();
  log(`solved lesson ${offer.lesson} of ${record.entry.spec.file}`);
}
