import type { Context } from "./context.ts";
import { sendTasks } from "./messages.ts";
import { readLedger } from "./run/ledger.ts";
import { roughlySolved } from "./run/tally.ts";
import { costOf, dollars } from "./usage.ts";

/** A round stops when it has lost this many attempts, and more for each solved model than a lethal model costs. */
const LOSSES_TO_STOP = 10;
const LOSSES_PER_SOLVED = 3;

/** Stops a round with a cause. Its summary follows, with a row for every model. */
export async function failRound({ round, meter, post, log }: Context, cause: string, lethal?: boolean): Promise<void> {
  await post().catch(() => {});
  await round.stop({ state: "failed", cause, lethal });
  log(`failed: ${cause}`);
  // Any client writes the summary of a stopped round too.
  await sendTasks(meter.queue, round.id, [{ kind: "aggregate" }]).catch(() => {});
}

export async function stopIfOverBudget(context: Context): Promise<boolean> {
  const { round } = context;
  const { budget, usage } = await round.manifest();
  if (!budget) return false;
  if (costOf(usage) + costOf((await readLedger(round)).usage) - budget.before < budget.most) return false;
  const cause = `the run reached its budget of ${dollars(budget.most)}. Retry it to go on, with any other --max-cost`;
  if (!(await round.stopped())) await failRound(context, cause);
  return true;
}

/** `latest` says how the last attempt was lost. */
export async function stopIfFutile(context: Context, latest: string, lethal?: boolean): Promise<boolean> {
  const { round } = context;
  const { lostAttempts } = (await readLedger(round)).usage;
  if (lostAttempts < LOSSES_TO_STOP || lostAttempts <= LOSSES_PER_SOLVED * (await roughlySolved(round))) return false;
  await failRound(
    context,
    `the run kept failing, and was stopped after ${lostAttempts} lost attempts: ${latest}`,
    lethal,
  );
  return true;
}
