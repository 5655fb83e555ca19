import { once } from "node:events";
import type { Row } from "../core/study/cases/row.ts";
import type { Context } from "./context.ts";
import { sendTasks, type Task } from "./messages.ts";
import { attempt } from "./run/attempts.ts";
import type { Entry } from "./run/records.ts";
import type { Round } from "./run/round.ts";
import { chunkPlace, climb, isStored, type Place, singlePlace, storeBatch } from "./run/tally.ts";

type SolveTask = Extract<Task, { chunk: number }>;

/** A chunk that comes this often has probably killed a worker, and is split before it kills more. */
const RECEIVES_TO_SPLIT = 3;
const STOP_CHECK_MS = 3000;

const placeOf = (task: SolveTask): Place =>
  task.kind === "chunk" ? chunkPlace(task.chunk) : singlePlace(task.chunk, task.position);

export async function entriesOf(round: Round, task: SolveTask): Promise<Entry[]> {
  const entries = await round.chunk(task.chunk);
  return task.kind === "chunk" ? entries : entries.slice(task.position, task.position + 1);
}

/** Also for rows that were there already: whoever stored them may have died before this step. */
async function passOn({ round, meter }: Context, place: Place): Promise<void> {
  if (await climb(round, place)) await sendTasks(meter.queue, round.id, [{ kind: "aggregate" }]);
}

/** True where the task's rows are stored, and have now been passed on. */
export async function settleIfDone(context: Context, task: SolveTask): Promise<boolean> {
  const done = await isStored(context.round, placeOf(task));
  if (done) await passOn(context, placeOf(task));
  return done;
}

export async function storeRows(context: Context, task: SolveTask, entries: Entry[], rows: Row[]): Promise<void> {
  const placed = entries.map(({ index }, at): [number, Row] => [index, rows[at]]);
  await storeBatch(context.round, placeOf(task), { rows: placed, usage: context.meter.take() });
  await passOn(context, placeOf(task));
}

/** Sends each model of a chunk on its own, so that a lethal one takes no neighbours with it. */
export async function split({ round, meter, log }: Context, chunk: number): Promise<void> {
  const singles = (await round.chunk(chunk)).map((_, position): Task => ({ kind: "single", chunk, position }));
  await sendTasks(meter.queue, round.id, singles);
  log(`split chunk ${chunk} into single models`);
}

/** Nothing where the round is stopped meanwhile. */
async function solveUnlessStopped(context: Context, entries: Entry[]): Promise<Row[] | undefined> {
  const { round, meter, workbench, abandon } = context;
  const stop = new AbortController();
  const check = async (): Promise<void> => {
    if (await round.stopped().catch(() => undefined)) stop.abort();
  };
  const timer = setInterval(check, STOP_CHECK_MS);
  const { outage } = meter;
  const solving = workbench.solve(round, entries, stop.signal);
  await Promise.race([solving, once(stop.signal, "abort")]).finally(() => clearInterval(timer));
  if (stop.signal.aborted) {
    abandon();
    return undefined;
  }
  const rows = await solving;
  // A model is not to blame for a file that could not be read or stored.
  if (meter.outage !== outage && rows.some((row) => row.status === "failed")) throw meter.outage;
  return rows;
}

/** Solves a chunk or a single model, and stores the files and then the rows. */
export async function work(context: Context, task: SolveTask, receives: number): Promise<void> {
  if (await settleIfDone(context, task)) return;
  if (task.kind === "chunk" && receives >= RECEIVES_TO_SPLIT) return split(context, task.chunk);
  const solve = async (): Promise<void> => {
    const entries = await entriesOf(context.round, task);
    const rows = await solveUnlessStopped(context, entries);
    if (!rows) return context.log(`left chunk ${task.chunk}: the run was stopped`);
    await storeRows(context, task, entries, rows);
    context.log(`solved ${rows.filter((row) => row.status === "ok").length} of ${rows.length} in chunk ${task.chunk}`);
  };
  await (task.kind === "single" ? attempt(context.round, task, solve) : solve());
}
