import { randomUUID } from "node:crypto";
import { InputError } from "../core/base/errors.ts";
import { stopIfOverBudget } from "./brakes.ts";
import type { Context } from "./context.ts";
import type { Task } from "./messages.ts";
import { POST_SECONDS, postLoss } from "./run/ledger.ts";
import type { Round } from "./run/round.ts";

function prefixOf(round: Round, task: Task): string {
  const { kind, ...place } = task;
  return round.key(`attempts/${[...(kind === "single" ? [] : [kind]), ...Object.values(place)].join("-")}/`);
}

/**
 * Leaves a mark that `work` really started, and posts its use as it goes. The queue's own count of receipts will not
 * do: it also grows in an outage, and while Lambda is throttled.
 */
export async function attempt(context: Context, task: Task, work: () => Promise<void>): Promise<void> {
  const { round, meter, post } = context;
  const key = prefixOf(round, task) + randomUUID();
  await round.store.put(key, "");
  const beat = (): Promise<unknown> => post().then(() => stopIfOverBudget(context));
  const timer = setInterval(() => beat().catch(() => {}), 1000 * POST_SECONDS);
  try {
    await work();
  } catch (error) {
    // Its cause is known, so it must not be taken for a death.
    if (error instanceof InputError) {
      meter.add("lostAttempts");
      await round.store.delete(key).catch(() => {});
    }
    throw error;
  } finally {
    clearInterval(timer);
  }
}

/**
 * How many attempts at an unfinished task have died, each of which is charged to the run. No more count than its
 * message had `earlierReceives`, since a copy of the message may be in another worker's hands.
 */
export async function countDeaths({ round, meter }: Context, task: Task, earlierReceives: number): Promise<number> {
  if (earlierReceives === 0) return 0;
  const prefix = prefixOf(round, task);
  const marks = (await round.store.list(prefix)).slice(0, earlierReceives);
  const gbSeconds = (POST_SECONDS * ((await round.manifest()).memoryMb ?? meter.memoryMb)) / 1024;
  for (const mark of marks)
    await postLoss(round, mark.slice(prefix.length), { gbSeconds, messages: 1, lostAttempts: 1 });
  return marks.length;
}
