import type { Context } from "./context.ts";
import { sendTasks, type Task } from "./messages.ts";
import { range } from "./parallel.ts";
import { RECORD } from "./run/layout.ts";
import type { Round } from "./run/round.ts";
import { storeSweeps } from "./run/sweeps.ts";
import { NO_USAGE } from "./usage.ts";

export const isFannedOut = (round: Round): Promise<boolean> => round.store.has(round.key(RECORD.fannedOut));

/** Sends every chunk. After a death it starts over: workers pass over the chunks that are done. */
export async function fanOut({ round, meter, log }: Context): Promise<void> {
  const { chunks } = await round.manifest();
  const tasks = range(chunks).map((chunk): Task => ({ kind: "chunk", chunk }));
  await sendTasks(meter.queue, round.id, tasks);
  await round.write(round.key(RECORD.fannedOut), { usage: NO_USAGE });
  log(`fanned out ${chunks} chunks`);
}

/**
 * Stores the plans, and sends the chunks or first the sweeps that are to be trained. Only its first attempt solves, to
 * choose a mesh, so that a lethal model cannot stop the round.
 */
export async function coordinate(context: Context, first: boolean): Promise<void> {
  const { round, meter, workbench, times, post } = context;
  await workbench.storePlans(round, first ? times : undefined);
  const sweeps = range(await storeSweeps(round)).map((sweep): Task => ({ kind: "train", sweep }));
  await post();
  await (sweeps.length > 0 ? sendTasks(meter.queue, round.id, sweeps) : fanOut(context));
}
