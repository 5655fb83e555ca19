import { printable } from "../../core/base/printable.ts";
import type { Estimate } from "../../functions/client/estimate.ts";
import type { RunStatus } from "../../functions/client/watch.ts";
import { costOf, dollars, fetchCostOf, PRICE_PER_GB_FETCHED, PRICES, type Usage } from "../../functions/usage.ts";

const rounded = (value: number): string => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function progressText({ total, solved, failed, rate, secondsLeft }: RunStatus): string {
  const pace = rate ? `, ${rounded(rate)} a second` : "";
  const left = secondsLeft ? `, about ${duration(secondsLeft)} left` : "";
  return `${solved + failed}/${total} models done, ${failed} failed${pace}${left}`;
}

const size = (bytes: number): string => (bytes < 1e9 ? `${rounded(bytes / 1e6)} MB` : `${rounded(bytes / 1e9)} GB`);

const fetchText = (usage: Usage): string =>
  `The result files are ${size(usage.resultBytes)}, which cost ${dollars(fetchCostOf(usage))} to fetch`;

export function estimateText({ usage, seconds }: Estimate, workers = 1, maxCost = Infinity): string {
  const busy = Math.min(workers, usage.messages - 2);
  const [run, fetch] = [costOf(usage), fetchCostOf(usage)];
  const download =
    fetch > 0 ? `: ${dollars(run)} to run, and ${dollars(fetch)} to fetch ${size(usage.resultBytes)}` : "";
  const lines = [
    `Expect roughly ${duration(seconds / busy)} on ${busy === 1 ? "one worker" : `${busy} workers`}, and on AWS ${dollars(run + fetch)}${download}.`,
    run > maxCost &&
      `warning: that is over --max-cost, so the run may stop at ${dollars(maxCost)}. A retry goes on from there`,
  ];
  return lines.filter(Boolean).join("\n");
}

export function usageText(usage: Usage): string {
  const { gbSeconds, messages, storageReads, storageWrites, queueRequests, lostAttempts, resultBytes } = usage;
  const million = (price: number): string => `$${(1e6 * price).toFixed(2)}`;
  return [
    `Used ${rounded(gbSeconds)} GB-seconds on ${messages} messages, ${storageReads + storageWrites} storage requests and ${queueRequests} queue requests.`,
    `Estimated cost on AWS: $${rounded(costOf(usage))}, at ${million(PRICES.gbSeconds)} a million GB-seconds, ${million(PRICES.messages)} a million invocations,`,
    `${million(PRICES.storageWrites)} a million writes, ${million(PRICES.storageReads)} a million reads and ${million(PRICES.queueRequests)} a million queue requests.`,
    lostAttempts > 0 &&
      `That includes ${lostAttempts} lost ${lostAttempts === 1 ? "attempt" : "attempts"}, in which a worker died or storage failed.`,
    resultBytes > 0 && `${fetchText(usage)}, at ${dollars(PRICE_PER_GB_FETCHED)} a GB.`,
  ]
    .filter(Boolean)
    .join("\n");
}

export function statusText(status: RunStatus): string {
  const { run, study, state, cause, seconds, trouble, usage } = status;
  const lines = [
    `Run ${run} of ${study}: ${state}${state === "failed" ? `, because ${cause}` : ""}`,
    `${progressText(status)}, after ${duration(seconds)}`,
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
  estimatedFetchDollars: status.usage && fetchCostOf(status.usage),
});
