import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { withTransfer } from "../../../cli/fleet/progress-line.ts";
import { readSummary } from "../../support/command.ts";
import { faultyEndpoints } from "../../support/faults.ts";
import { barsFolder, launch, until } from "../../support/fleet.ts";
import { steppedFleet } from "../../support/stepped-fleet.ts";

const QUICK = { discretization: { refine: 0 } };

test("submit says what to expect, and on an interrupt that the run goes on and how to follow or cancel it", async () => {
  const fleet = await steppedFleet(barsFolder(1, QUICK));
  const { child, output, finished } = fleet.start(["submit", "study.yaml", "--wait", "--max-cost", "$0.000001"]);
  await until(() => output.stdout.endsWith("\n"));
  child.kill("SIGINT");
  const { status, stdout, stderr } = await finished;
  const run = stdout.trim();
  expect(status).toBe(130);
  expect(stderr).toMatch(/^Expect roughly \d+ s on one worker.* to run, and \$[\d.]+ to fetch .* MB.*\n.*--max-cost/);
  expect(stderr).toMatch(new RegExp(`The run goes on.*status ${run} --wait.*isofleet cancel ${run}`, "s"));
  expect(await fleet.store.has(`runs/${run}/1/stop.json`)).toBe(false);
});

test("fetch takes only the summary, or chosen models, and then only what it lacks", async () => {
  const folder = barsFolder(4, QUICK);
  const fleet = await steppedFleet(folder);
  const { run } = (await fleet.submit()).id;
  await (await fleet.worker()).drain();
  const taken: string[] = [];
  const endpoints = await faultyEndpoints(
    fleet,
    ({ what }) => void taken.push(...(what.match(/bar-\d+(?=\.vtu)/) ?? [])),
  );
  const fetch = async (...flags: string[]) => {
    expect((await fleet.start(["fetch", run, "-o", "fetched", ...flags], endpoints).finished).status).toBe(0);
    return taken.splice(0).sort();
  };
  expect(await fetch("--summary-only")).toEqual([]);
  expect(readdirSync(join(folder, "fetched"))).toEqual(["report.html", "summary.csv", "summary.json"]);
  expect(await fetch("--models", "bar-0[12]")).toEqual(["bar-01", "bar-02"]);
  expect(await fetch()).toEqual(["bar-00", "bar-03"]);
  expect(readdirSync(join(folder, "fetched"))).toHaveLength(3 + 2 * 4);
  expect(readSummary(join(folder, "fetched")).complete).toBe(true);
});

test("a transfer draws a bar in a terminal", async () => {
  const written: string[] = [];
  const stderr = { isTTY: true, columns: 80, write: (text: string) => written.push(text) };
  vi.spyOn(process, "stderr", "get").mockReturnValue(stderr as never);
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => void vi.useRealTimers().restoreAllMocks());
  await withTransfer("Fetched", async (onTransfer) => {
    vi.advanceTimersByTime(1000);
    onTransfer(1, 4);
  });
  expect(written[0]).toMatch(/█{6}░{18} Fetched 1\/4 models$/);
});

test("an interrupted local run is not complete, and leaves a finished one as it was", async () => {
  const endless = { method: "bezier", discretization: { degree: 6, refine: 4 }, output: { fields: false } };
  const finished = JSON.stringify({ formatVersion: 1, complete: true, models: [] });
  const folder = barsFolder(1, endless, { "out/summary.json": finished });
  const flags = ["--out", "out", "--workers", "1", "--threads", "1", "--verbose"];
  const local = launch(folder, {}, ["local", "run", "study.yaml", ...flags]);
  onTestFinished(() => void local.child.kill("SIGKILL"));
  await until(() => local.output.stderr.includes("taking messages"));
  local.child.kill("SIGINT");
  expect((await local.finished).status).toBe(130);
  expect(readFileSync(join(folder, "out/summary.json"), "utf8")).toBe(finished);
  expect(readSummary(join(folder, "out/isofleet-unfinished"))).toMatchObject({
    complete: false,
    models: [{ status: "failed" }],
  });
});
