import type { Context } from "./context.ts";
import { sendTasks, type Task } from "./messages.ts";
import { range } from "./parallel.ts";
import { attempt } from "./run/attempts.ts";
import { RECORD } from "./run/layout.ts";
import { writeRecord } from "./run/records.ts";
import type { Round } from "./run/round.ts";

export const isFannedOut = (round: Round): Promise<boolean> => round.store.has(round.key(RECORD.fannedOut));

/**
 * Stores each family's plan and sends every chunk. It solves nothing, so that a lethal model cannot stop the fan-out.
 * After a death it starts over: workers pass over the chunks that are done.
 */
export async function coordinate({ round, meter, workbench, log }: Context): Promise<void> {
  if (await isFannedOut(round)) return;
  await attempt(round, { kind: "coordinate" }, async () => {
    const { founders, chunks } = await round.manifest();
    await workbench.found(round, range(founders.length));
    const tasks = range(chunks).map((chunk): Task => ({ kind: "chunk", chunk }));
    await sendTasks(meter.queue, round.id, tasks);
    await writeRecord(round.store, round.key(RECORD.fannedOut), { usage: meter.take() });
    log(`fanned out ${chunks} chunks`);
  });
}
