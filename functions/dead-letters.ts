import { InputError } from "../core/base/errors.ts";
import { failedRow } from "../core/study/cases/row.ts";
import type { Context } from "./context.ts";
import { isFannedOut } from "./coordinator.ts";
import { type Message, sendTasks, type Task } from "./messages.ts";
import { countAttempts } from "./run/attempts.ts";
import { entriesOf, settleIfDone, split, storeRows } from "./worker.ts";

/** With fewer real attempts than this, the task itself may be innocent. */
const ATTEMPTS_TO_BLAME = 3;
/** Bounded, so that every run ends, and well before Lambda takes the chain of messages for recursion. */
const MOST_RETURNS = 2;

/** Stops a round with a cause. Its summary follows, with a row for every model. */
export async function failRound({ round, meter, log }: Context, cause: string): Promise<void> {
  await round.stop({ state: "failed", cause });
  await sendTasks(meter.queue, round.id, [{ kind: "aggregate" }]);
  log(`failed: ${cause}`);
}

async function isDone(context: Context, task: Task): Promise<boolean> {
  if (task.kind === "coordinate") return isFannedOut(context.round);
  return task.kind === "aggregate" ? (await context.round.ended()) !== undefined : settleIfDone(context, task);
}

/** Decides what becomes of a message that was received too often. */
export async function handleDeadLetter(context: Context, { task, returns }: Message): Promise<void> {
  const { round, meter, log } = context;
  if (await isDone(context, task)) return;
  if (task.kind === "chunk") return split(context, task.chunk);

  const attempts = await countAttempts(round, task);
  const guilty = attempts >= ATTEMPTS_TO_BLAME;
  if (!guilty && returns < MOST_RETURNS) return sendTasks(meter.queue, round.id, [task], returns + 1);

  const fate = guilty
    ? `ended its worker in each of ${attempts} attempts, most likely for lack of memory or time`
    : "could not be finished, since workers, storage or the queue kept failing";
  if (task.kind !== "single") {
    return failRound(context, `the ${task.kind === "coordinate" ? "coordinator" : "aggregator"} ${fate}`);
  }
  const remedy = guilty ? "Lower refine or degree, or retry on larger workers" : "Retry the run";
  const entries = await entriesOf(round, task);
  const row = failedRow(entries[0].spec, new InputError(`this model ${fate}. ${remedy}`));
  await storeRows(context, task, entries, [row]);
  log(`gave up on model ${entries[0].index}`);
}
