import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startRun } from "../../functions/client/start.ts";
import { readResult } from "../../functions/run/results.ts";
import { openStudy } from "../../runner/open-study.ts";
import { barsFolder } from "../support/fleet.ts";
import { rowsOf, steppedFleet } from "../support/stepped-fleet.ts";
import { barFile, rodStudy } from "../support/studies.ts";

const NO_FILES = { fields: false, report: false };

test("submit keeps room for the result files, so it refuses a model whose solve alone would fit", async () => {
  const folder = barsFolder(1);
  const fleet = await steppedFleet(folder);
  const submit = (refine: number, output: object) => {
    writeFileSync(join(folder, "study.yaml"), JSON.stringify(rodStudy({ discretization: { refine }, output })));
    return fleet.submit({ memoryMb: 1024 });
  };
  await submit(7, NO_FILES);
  await expect(submit(7, { fields: true })).rejects.toThrow(/refine 7 needs about .* refine 6 would fit/);
  await submit(6, { fields: true });
  await expect(submit(6, { matrix: true })).rejects.toThrow(/output.matrix: .* more than a worker of 1024 MB/);
});

test("a retry takes the workers' present memory", async () => {
  // The first is of a smaller family, so that submit takes the study.
  const study = { discretization: { refine: 3 }, output: NO_FILES };
  const fleet = await steppedFleet(barsFolder(1, study, { "shapes/quintic.xml": barFile(2, 5) }));
  const worker = await fleet.worker();
  const round = await fleet.submit({ memoryMb: 20 });
  await worker.drain();
  expect(await rowsOf(round)).toMatchObject([
    { status: "ok" },
    { error: expect.stringMatching(/needs about .* memory/) },
  ]);
  await fleet.retry(round, { memoryMb: 3008 });
  await worker.drain();
  expect(await fleet.status(round)).toMatchObject({ state: "finished", solved: 2 });
});

test("accuracy control stops at a worker's memory, and its row says so", async () => {
  const fleet = await steppedFleet(
    barsFolder(1, { accuracy: 1e-6, physics: { source: "sin(9*x*y*z)" }, output: NO_FILES }),
  );
  const round = await fleet.submit();
  await (await fleet.worker({ memoryMb: 24 })).drain();
  const [row] = await rowsOf(round);
  expect(row.warnings.join()).toMatch(/above the accuracy.*would not fit in memory/);
  expect(row.estimatedError).toBeGreaterThan(1e-6);
});

test("a chunk that runs out of time keeps its rows and sends the rest singly, each with the whole time", async () => {
  const fleet = await steppedFleet(barsFolder(48, { discretization: { refine: 0 }, output: NO_FILES }));
  const worker = await fleet.worker({ times: () => ({ lastStart: 0 }) });
  const round = await fleet.submit();
  await worker.drain();
  const singles = worker.tasks.filter((kind) => kind === "single").length;
  expect([singles > 0, singles <= 48 - 8]).toEqual([true, true]);
  expect(await fleet.status(round)).toMatchObject({ state: "finished", solved: 48, usage: { lostAttempts: 0 } });
});

test("accuracy control stops at a function's deadline, and a model has had an invocation to itself by then", async () => {
  const study = { accuracy: 1e-5, physics: { source: "sin(3*x*y*z)" }, output: NO_FILES };
  const fleet = await steppedFleet(barsFolder(9, study));
  const worker = await fleet.worker({ times: () => ({ deadline: 0 }) });
  const round = await fleet.submit();
  await worker.drain();
  for (const row of await rowsOf(round)) expect(row.warnings.join()).toMatch(/the time for this model ran out/);
  expect(worker.tasks.filter((kind) => kind === "single")).toHaveLength(8);
});

test("inputs and fields travel compressed, and the estimate knows the size of the fields", async () => {
  const folder = barsFolder(3, { discretization: { degree: 3, refine: 3 }, output: { report: false } });
  const fleet = await steppedFleet(folder);
  const open = openStudy(join(folder, "study.yaml"));
  const { round, expected } = await startRun(fleet.client(), open);
  await (await fleet.worker()).drain();
  const stored = async (prefix: string) => [...(await fleet.store.sizes(prefix)).values()];
  const [pack, ...others] = await stored("inputs/");
  expect([others, pack < (await open.read(open.cases[0].file)).bytes.length]).toEqual([[], true]);
  const [picture] = await stored(`runs/${round.id.run}/results/0-bar-00.vtu`);
  expect(picture).toBeLessThan(0.7 * (await readResult(round, 0, "bar-00.vtu")).length);
  const { resultBytes } = (await fleet.status(round)).usage ?? {};
  expect(resultBytes).toBe((await stored(`runs/${round.id.run}/results/`)).reduce((sum, bytes) => sum + bytes));
  expect(Math.abs(Math.log(expected.usage.resultBytes / Number(resultBytes)))).toBeLessThan(Math.log(3));
});
