import { InputError } from "../../core/base/errors.ts";
import { S3Store } from "../../shared-cache/s3-store.ts";
import { aggregate } from "../aggregator.ts";
import { RUN_ID, RUN_INDEX } from "../run/layout.ts";
import type { End } from "../run/records.ts";
import { Round } from "../run/round.ts";
import { connect, type Services } from "../services.ts";
import { Meter } from "../usage.ts";
import { type FoundFleet, unset } from "./address.ts";

/** A wrong address is reported soon. Once the fleet has answered, a command sits out throttling and short outages. */
const FIRST_PATIENCE_SECONDS = 3;
const PATIENCE_SECONDS = 120;
const NO_RUN = `${RUN_INDEX}none`;

/** The runs in a bucket, which outlives the queues. */
export interface Archive {
  bucket: string;
  services?: Services;
  /** Counts the command's own requests towards the run. */
  meter: Meter;
}

/** A fleet, as a command sees it. */
export interface Fleet extends Archive, FoundFleet {
  services: Services;
}

/** Fails with one sentence where the bucket, the region or the credentials are not right. */
export async function reachArchive({ bucket, queue }: { bucket: string; queue?: string }): Promise<Archive> {
  await new S3Store(bucket, { patienceSeconds: FIRST_PATIENCE_SECONDS }).list(NO_RUN);
  const store = new S3Store(bucket, { patienceSeconds: PATIENCE_SECONDS });
  const services = queue ? connect({ bucket, queue }, FIRST_PATIENCE_SECONDS) : undefined;
  return { bucket, services, meter: new Meter({ store, queue: { send: () => Promise.reject(unset("queue")) } }) };
}

/** Fails with one sentence where the bucket, the queue, the region or the credentials are not right. */
export async function reach(address: FoundFleet): Promise<Fleet> {
  const probe = connect(address, FIRST_PATIENCE_SECONDS);
  await probe.store.list(NO_RUN);
  await probe.queue.depth();
  const services = connect(address, PATIENCE_SECONDS);
  return { ...address, services, meter: new Meter(services) };
}

export async function latestRound({ meter, bucket }: Archive, run: string): Promise<Round> {
  const round = new Round(meter.store, { run, round: 1 });
  if (!RUN_ID.test(run) || !(await round.exists())) {
    throw new InputError(`there is no run "${run}" in the bucket ${bucket}. isofleet list shows the runs`);
  }
  return round.latest();
}

/** Nothing while the round runs. One that was stopped needs no worker to get its summary. */
export async function endOf({ meter }: Archive, round: Round): Promise<End | undefined> {
  return (await round.ended()) ?? ((await round.stopped()) && aggregate(round, meter));
}

/** Ends a round and any that has followed it meanwhile. Gives the last. */
export async function cancelRound(archive: Archive, round: Round): Promise<Round> {
  while (!(await endOf(archive, round))) await round.stop({ state: "cancelled", cause: "the run was cancelled" });
  const last = await round.latest();
  return last === round ? round : cancelRound(archive, last);
}
