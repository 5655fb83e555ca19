import { InputError } from "../../core/base/errors.ts";
import { printable } from "../../core/base/printable.ts";
import { findFleet, unset } from "../../functions/client/address.ts";
import {
  type Archive,
  cancelRound,
  endOf,
  type Fleet,
  latestRound,
  reach,
  reachArchive,
} from "../../functions/client/fleet.ts";
import { openWithRemote } from "../../functions/client/remote-models.ts";
import { startRetry, startRun } from "../../functions/client/start.ts";
import type { RunStatus } from "../../functions/client/watch.ts";
import { Watch } from "../../functions/client/watch.ts";
import { inParallel } from "../../functions/parallel.ts";
import { RUN_ID, RUN_INDEX } from "../../functions/run/layout.ts";
import { connect, provision as provisionServices } from "../../functions/services.ts";
import { ENV } from "../../functions/settings.ts";
import { ServiceError } from "../../shared-cache/store.ts";
import { interruption } from "../interruption.ts";
import { checkOut, follow, type ResultFlags, showOutcome, waitOrLeave } from "./outcome.ts";
import { withTransfer } from "./progress-line.ts";
import { estimateText, listText, statusData, statusText } from "./status-text.ts";

type Flags = ResultFlags & { maxCost?: number };

const PROVISION_PATIENCE_SECONDS = 10;

const fleetOf = async (flags: Flags): Promise<Fleet> => reach(await findFleet(flags));

/** A bucket is enough to read or cancel runs, so that this works when the rest of the fleet is gone. */
async function archiveOf(flags: Flags): Promise<Archive> {
  const { bucket, queue } = flags;
  return reachArchive(bucket ? { bucket, queue } : await findFleet(flags));
}

function show(status: RunStatus, { json }: Flags): void {
  console.log(json ? JSON.stringify(statusData(status)) : statusText(status));
}

export async function provision({ bucket, queue, json }: Flags): Promise<void> {
  if (!bucket || !queue) throw unset(bucket ? "queue" : "bucket");
  await provisionServices(connect({ bucket, queue }, PROVISION_PATIENCE_SECONDS));
  console.error("The bucket, the queue and its dead-letter queue are ready.");
  console.log(json ? JSON.stringify({ bucket, queue }) : `${ENV.bucket}=${bucket}\n${ENV.queue}=${queue}`);
}

export async function submit(study: string, flags: Flags): Promise<void> {
  const { out, maxCost } = flags;
  const open = await openWithRemote(study, out, async () => (await fleetOf(flags)).services.store);
  await checkOut(out);
  const fleet = await fleetOf(flags);
  const { round, expected } = await withTransfer("Uploaded", (onTransfer) =>
    startRun(fleet, open, { maxCost, onTransfer }),
  );
  console.error(estimateText(expected, fleet.workers, maxCost));
  await follow(fleet, round, flags, open.spared);
}

export async function status(run: string, flags: Flags): Promise<void> {
  const archive = await archiveOf(flags);
  const round = await latestRound(archive, run);
  if (flags.wait && !(await waitOrLeave(archive, round, flags, interruption()))) return;
  show(await new Watch(archive, round).look(), flags);
}

export async function list(flags: Flags & { last: number }): Promise<void> {
  const archive = await archiveOf(flags);
  const runs = (await archive.meter.store.list(RUN_INDEX)).map((key) => key.slice(RUN_INDEX.length));
  const newest = runs.filter((run) => RUN_ID.test(run)).slice(-flags.last);
  const looks = await inParallel(newest.reverse(), async (run): Promise<RunStatus[]> => {
    try {
      return [await new Watch(archive, await latestRound(archive, run)).look()];
    } catch (error) {
      if (error instanceof ServiceError || !(error instanceof InputError)) throw error;
      console.error(`warning: ${printable(error.message)}`);
      return [];
    }
  });
  console.log(flags.json ? JSON.stringify(looks.flat().map(statusData)) : listText(looks.flat()));
}

export async function fetchRun(run: string, flags: Flags): Promise<void> {
  const archive = await archiveOf(flags);
  const round = await latestRound(archive, run);
  if (!flags.wait && !(await endOf(archive, round))) {
    throw new InputError(`the run ${run} has not ended. Add --wait, or cancel it to fetch what is done`);
  }
  const signal = interruption();
  const last = await waitOrLeave(archive, round, flags, signal);
  if (last) await showOutcome(last, flags, { signal });
}

export async function retry(run: string, flags: Flags): Promise<void> {
  await checkOut(flags.out);
  const fleet = await fleetOf(flags);
  const last = await latestRound(fleet, run);
  const end = await endOf(fleet, last);
  if (!end) throw new InputError(`the run ${run} has not ended. Wait for it, or cancel it first`);
  console.error(
    end.failed > 0 ? `Retrying ${end.failed} of ${end.solved + end.failed} models.` : "No model has failed.",
  );
  await follow(fleet, end.failed > 0 ? await startRetry(fleet, last, end, flags) : last, flags);
}

export async function cancel(run: string, flags: Flags): Promise<void> {
  const archive = await archiveOf(flags);
  const round = await latestRound(archive, run);
  await cancelRound(archive, round);
  show(await new Watch(archive, round).look(), flags);
}
