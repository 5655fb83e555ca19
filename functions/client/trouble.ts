import { serviceTime } from "../../shared-cache/aws.ts";
import { readNotice } from "../notice.ts";
import type { RoundId } from "../run/layout.ts";
import { POST_SECONDS } from "../run/ledger.ts";
import type { Services } from "../services.ts";

/** Seconds with no sign of a worker, after which none is at work. */
const IDLE_SECONDS = 1.5 * POST_SECONDS;
/** SQS's counts may lag by a minute or more, and a dead worker's message is hidden for another. */
const LOST_SECONDS = 180;

export interface Trouble {
  cause: string;
  /** The round cannot go on. */
  fatal?: boolean;
}

/** Readings of `serviceTime`. */
interface Life {
  submitted: number;
  /** Of a worker on this round, or 0. */
  lastSign: number;
}

async function troubleOfQueues({ queue, deadLetters }: Services, idleSeconds: number): Promise<string | undefined> {
  // A queue made by other means may lack its dead-letter queue, or hide it from this user.
  const dead = await deadLetters.depth().catch(() => ({ waiting: 0, taken: 0 }));
  const { waiting, taken } = await queue.depth();
  if (taken + dead.taken === 0 && waiting + dead.waiting > 0) {
    return "no worker is taking messages. Start one with isofleet worker, or check the deployed stack";
  }
  if (idleSeconds < LOST_SECONDS) return undefined;
  return taken + dead.taken === 0
    ? "the queue holds nothing for this run. Cancel the run and retry it"
    : "no worker has reported on this run for minutes. They are busy with other runs, throttled, or failing: see their logs";
}

/** Why a running round does not move, if it does not. */
export async function diagnose(services: Services, id: RoundId, life: Life): Promise<Trouble | undefined> {
  const { submitted, lastSign } = life;
  const idleSeconds = (serviceTime() - Math.max(submitted, lastSign)) / 1000;
  // A submitter's older policy does not allow this.
  const notice = await readNotice(services.queue).catch(() => undefined);
  const own = notice?.run === id.run && notice.round === id.round;
  // The queue keeps only the latest notice, and what keeps workers from one run may keep them from all.
  if (notice && (own ? notice.time >= lastSign : notice.time > submitted && idleSeconds > LOST_SECONDS)) {
    const fatal = own && notice.lasting && (lastSign === 0 || idleSeconds > IDLE_SECONDS);
    return { cause: `a worker reports: ${notice.cause}`, fatal };
  }
  if (idleSeconds < IDLE_SECONDS) return undefined;
  const cause = await troubleOfQueues(services, idleSeconds).catch((error: Error) => error.message);
  return cause === undefined ? undefined : { cause };
}
