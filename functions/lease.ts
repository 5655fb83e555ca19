import { setTimeout } from "node:timers/promises";
import { InputError } from "../core/base/errors.ts";
import type { Delivery, Queue } from "./queue.ts";

const RENEWALS_PER_LEASE = 3;

export interface LeaseOptions {
  leaseSeconds: number;
  log(line: string): void;
}

export const describeFailure = (error: unknown): string =>
  error instanceof InputError ? error.message : `isofleet itself failed: ${(error as Error)?.stack ?? error}`;

async function renew(queue: Queue, delivery: Delivery, options: LeaseOptions, done: AbortSignal): Promise<void> {
  const { leaseSeconds, log } = options;
  const pause = (1000 * leaseSeconds) / RENEWALS_PER_LEASE;
  while (await setTimeout(pause, true, { signal: done }).catch(() => false)) {
    // A lost lease only means that the work may be done twice.
    await queue.lease(delivery, leaseSeconds).catch((error) => done.aborted || log(describeFailure(error)));
  }
}

/** Keeps a message hidden from other workers for as long as `handle` runs and this process lives. */
export async function keepLease(
  queue: Queue,
  delivery: Delivery,
  options: LeaseOptions,
  handle: () => Promise<void>,
): Promise<void> {
  const done = new AbortController();
  void renew(queue, delivery, options, done.signal);
  await handle().finally(() => done.abort());
}
