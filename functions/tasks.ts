/** What becomes of a task when its message comes, from the queue or from the dead letters. */
import { InputError } from "../core/base/errors.ts";
import { failedRow } from "../core/study/cases/row.ts";
import { aggregate } from "./aggregator.ts";
import { attempt, countDeaths } from "./attempts.ts";
import { failRound, stopIfFutile, stopIfOverBudget } from "./brakes.ts";
import type { Context } from "./context.ts";
import { coordinate, isFannedOut } from "./coordinator.ts";
import { type Message, sendTasks, type Task } from "./messages.ts";
import { MAX_RECEIVE_COUNT } from "./settings.ts";
import { endTraining, settleIfTrained, takeLesson, trainSweep } from "./trainer.ts";
import { entriesOf, settleIfDone, solve, split, storeRows } from "./worker.ts";

/** After fewer deaths than this, the task itself may be innocent. A chunk is only split. */
const DEATHS_TO_BLAME: Record<Task["kind"], number> = {
  chunk: 1,
  single: 2,
  lesson: 1,
  train: 2,
  coordinate: 3,
  aggregate: 3,
};
/** Bounded, so that every run ends, and before Lambda takes the chain of messages for recursion. */
const MOST_RETURNS = 2;

const LIKELY_CAUSE = "most likely for lack of memory or time";
const REMEDY = "Ask for less accuracy or a coarser mesh, or retry on larger workers";

async function isSettled(context: Context, task: Task): Promise<boolean> {
  const { round } = context;
  if (task.kind === "aggregate") return (await round.ended()) !== undefined;
  if (await round.stopped()) return true;
  if (task.kind === "train") return settleIfTrained(context, task.sweep);
  return "chunk" in task ? settleIfDone(context, task) : isFannedOut(round);
}

/** Ends a task with failed rows or, where the whole round hangs on it, the round. Training can be done without. */
async function giveUp(context: Context, task: Task, fate: string): Promise<void> {
  const { round, log } = context;
  if (task.kind === "lesson") return;
  if (task.kind === "train") return endTraining(context, task.sweep);
  if (task.kind === "coordinate") return failRound(context, `the coordinator ${fate}`);
  if (task.kind === "aggregate") {
    // The next client to look writes the summary.
    if (!(await round.stopped())) await round.stop({ state: "failed", cause: `the aggregator ${fate}` });
    return;
  }
  const entries = await entriesOf(round, task);
  const error = new InputError(`this model ${fate}`);
  await storeRows(context, task, { rows: entries.map(({ index, spec }) => [index, failedRow(spec, error)]) });
  log(`gave up on ${entries.length} in chunk ${task.chunk}`);
}

/** True where workers have died of the task so often that it is not to be tried again as it is. */
async function settleDeaths(context: Context, { task, returns }: Message, earlierReceives: number): Promise<boolean> {
  const deaths = await countDeaths(context, task, earlierReceives + returns * MAX_RECEIVE_COUNT);
  if (deaths === 0) return false;
  if (task.kind !== "aggregate" && (await stopIfFutile(context, `workers died, ${LIKELY_CAUSE}. ${REMEDY}`, true)))
    return true;
  if (deaths < DEATHS_TO_BLAME[task.kind]) return false;
  if (task.kind === "chunk") await split(context, task.chunk);
  else await giveUp(context, task, `ended its worker in each of ${deaths} attempts, ${LIKELY_CAUSE}. ${REMEDY}`);
  return true;
}

async function summarize({ round, meter, workbench, log }: Context): Promise<void> {
  await workbench.releaseSolver();
  const end = await aggregate(round, meter, (study, entries) => workbench.membersOf(study, entries));
  log(end?.state ?? "not finished yet");
}

export async function handleWork(context: Context, message: Message, receives: number): Promise<void> {
  const { task, returns } = message;
  if ((await isSettled(context, task)) || (await settleDeaths(context, message, receives - 1))) return;
  if (task.kind !== "aggregate" && (await stopIfOverBudget(context))) return;
  await attempt(context, task, () => {
    if (task.kind === "aggregate") return summarize(context);
    if (task.kind === "train") return trainSweep(context, task.sweep);
    if (task.kind === "lesson") return takeLesson(context, task);
    return task.kind === "coordinate" ? coordinate(context, receives === 1 && returns === 0) : solve(context, task);
  });
}

/** A message that was received too often goes back whole, unless its own attempts died. */
export async function handleDeadLetter(context: Context, message: Message): Promise<void> {
  const { round, meter, post } = context;
  const { task, returns } = message;
  if ((await isSettled(context, task)) || (await settleDeaths(context, message, MAX_RECEIVE_COUNT))) return;
  if (returns < MOST_RETURNS) return post().then(() => sendTasks(meter.queue, round.id, [task], returns + 1));
  const cause = "since workers were throttled, or storage or the queue kept failing";
  await giveUp(context, task, `could not be finished, ${cause}. Check the account's concurrency, and retry the run`);
}
