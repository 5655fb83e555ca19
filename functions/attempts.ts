import { randomUUID } from "node:crypto";
import { InputError } from "../core/base/errors.ts";
import { stopIfOverBudget } from "./brakes.ts";
import type { Context } from "./context.ts";
import type { Task } from "./messages.ts";
import { inParallel } from "./parallel.ts";
import { POST_SECONDS, postLoss } from "./run/ledger.ts";
import type { Round } from "./run/round.ts";
import { listFrom, singlePlace } from "./run/tally.ts";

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
export async function countDeaths({ round }: Context, task: Task, earlierReceives: number): Promise<number> {
  if (earlierReceives === 0) return 0;
  const prefix = prefixOf(round, task);
  const marks = (await round.store.list(prefix)).slice(0, earlierReceives);
  for (const mark of marks) await postLoss(round, mark.slice(prefix.length));
  return marks.length;
}

/** A death is counted when its message comes again, which is too late for a round that has stopped meanwhile. */
export async function countLastDeaths(round: Round): Promise<void> {
  const [singles, chunks] = await Promise.all(
    [0, 1].map(async (level) => new Set((await listFrom(round, { level, index: 0 })).map(({ index }) => index))),
  );
  await inParallel(await round.store.list(round.key("attempts/")), async (mark) => {
    const [, first, second, name] = /\/(chunk|\d+)-(\d+)\/([^/]+)$/.exec(mark) ?? [];
    if (!name) return;
    const done = first === "chunk" ? chunks.has(+second) : singles.has(singlePlace(+first, +second).index);
    if (!done) await postLoss(round, name);
  });
}
