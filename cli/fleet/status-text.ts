import { printable } from "../../core/base/printable.ts";
import type { RunStatus } from "../../functions/client/watch.ts";
import { costOf, PRICES, type Usage } from "../../functions/usage.ts";

const rounded = (value: number): string => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function progressLine({ total, solved, failed, rate, secondsLeft }: RunStatus): string {
  const pace = rate ? `, ${rounded(rate)} a second` : "";
  const left = secondsLeft ? `, about ${duration(secondsLeft)} left` : "";
  return `${solved + failed}/${total} models done, ${failed} failed${pace}${left}`;
}

export function usageText(usage: Usage): string {
  const { gbSeconds, messages, storageReads, storageWrites, queueRequests } = usage;
  const million = (price: number): string => `$${(1e6 * price).toFixed(2)}`;
  return [
    `Used ${rounded(gbSeconds)} GB-seconds on ${messages} messages, ${storageReads + storageWrites} storage requests and ${queueRequests} queue requests.`,
    `Estimated cost on AWS: $${rounded(costOf(usage))}, at ${million(PRICES.gbSeconds)} a million GB-seconds, ${million(PRICES.messages)} a million invocations,`,
    `${million(PRICES.storageWrites)} a million writes, ${million(PRICES.storageReads)} a million reads and ${million(PRICES.queueRequests)} a million queue requests.`,
  ].join("\n");
}

export function statusText(status: RunStatus): string {
  const { run, study, state, cause, seconds, trouble, usage } = status;
  const lines = [
    `Run ${run} of ${study}: ${state}${state === "failed" ? `, because ${cause}` : ""}`,
    `${progressLine(status)}, after ${duration(seconds)}`,
    trouble && `Warning: ${trouble}`,
    usage && usageText(usage),
  ];
  return printable(lines.filter(Boolean).join("\n"));
}

export function listText(statuses: RunStatus[]): string {
  const lines = statuses.map(
    ({ run, state, solved, failed, total, study }) =>
      `${run}  ${state.padEnd(9)}  ${`${solved}/${total} solved, ${failed} failed`.padEnd(30)}  ${study}`,
  );
  return printable(lines.join("\n")) || "There are no runs.";
}

export const statusData = (status: RunStatus): object => ({
  ...status,
  estimatedDollars: status.usage && costOf(status.usage),
});
