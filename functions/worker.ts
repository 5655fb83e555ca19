import { once } from "node:events";
import type { Context } from "./context.ts";
import { type SolveTask, sendTasks, type Task } from "./messages.ts";
import { inParallel, range } from "./parallel.ts";
import type { Entry } from "./run/records.ts";
import type { Round } from "./run/round.ts";
import { chunkPlace, climb, isStored, type Place, singlePlace, storeBatch } from "./run/tally.ts";
import { NO_USAGE } from "./usage.ts";
import type { Solved } from "./workbench.ts";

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

export async function storeRows(context: Context, task: SolveTask, solved: Solved): Promise<void> {
  await context.post();
  await storeBatch(context.round, placeOf(task), { ...solved, usage: NO_USAGE });
  await passOn(context, placeOf(task));
}

/** Sends each model of a chunk on its own, so that a lethal one takes no neighbours with it. Keeps what is `solved`. */
export async function split(context: Context, chunk: number, solved: Solved = { rows: [] }): Promise<void> {
  const { round, meter, post, log } = context;
  const entries = await round.chunk(chunk);
  const left = await inParallel(range(entries.length), async (position): Promise<Task[]> => {
    const { index } = entries[position];
    const rows = solved.rows.filter(([place]) => place === index);
    if (rows.length === 0) return [{ kind: "single", chunk, position }];
    const strays = solved.strays?.filter((stray) => stray.index === index);
    await storeBatch(round, singlePlace(chunk, position), { rows, strays, usage: NO_USAGE });
    return [];
  });
  await post();
  await sendTasks(meter.queue, round.id, left.flat());
  log(`split chunk ${chunk} into single models`);
}

/** Nothing where the round is stopped meanwhile. Rows are missing where the time did not do for all. */
async function solveUnlessStopped(context: Context, entries: Entry[]): Promise<Solved | undefined> {
  const { round, workbench, abandon, times } = context;
  const stop = new AbortController();
  const check = async (): Promise<void> => {
    if (await round.stopped().catch(() => undefined)) stop.abort();
  };
  const timer = setInterval(check, STOP_CHECK_MS);
  const solving = workbench.solve(round, entries, stop.signal, times);
  await Promise.race([solving, once(stop.signal, "abort")]).finally(() => clearInterval(timer));
  if (!stop.signal.aborted) return solving;
  abandon();
  return undefined;
}

/** Solves a chunk or a single model, and stores the files and then the rows. */
export async function solve(context: Context, task: SolveTask): Promise<void> {
  const { round, post, log } = context;
  const entries = await entriesOf(round, task);
  const solved = await solveUnlessStopped(context, entries);
  if (!solved) return post().then(() => log(`left chunk ${task.chunk}: the run was stopped`));
  if (solved.rows.length < entries.length) return split(context, task.chunk, solved);
  await storeRows(context, task, solved);
  log(
    `solved ${solved.rows.filter(([, row]) => row.status === "ok").length} of ${entries.length} in chunk ${task.chunk}`,
  );
}
