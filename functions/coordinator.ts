import type { Context } from "./context.ts";
import { sendTasks, type Task } from "./messages.ts";
import { range } from "./parallel.ts";
import { RECORD } from "./run/layout.ts";
import type { Round } from "./run/round.ts";
import { NO_USAGE } from "./usage.ts";

export const isFannedOut = (round: Round): Promise<boolean> => round.store.has(round.key(RECORD.fannedOut));

/**
 * Stores the plans and sends every chunk. Only its first attempt solves, to choose a mesh, so that a lethal model cannot
 * stop the fan-out. After a death it starts over: workers pass over the chunks that are done.
 */
export async function coordinate(
  { round, meter, workbench, times, post, log }: Context,
  first: boolean,
): Promise<void> {
  const { chunks } = await round.manifest();
  await workbench.storePlans(round, first ? times : undefined);
  await post();
  const tasks = range(chunks).map((chunk): Task => ({ kind: "chunk", chunk }));
  await sendTasks(meter.queue, round.id, tasks);
  await round.write(round.key(RECORD.fannedOut), { usage: NO_USAGE });
  log(`fanned out ${chunks} chunks`);
}
