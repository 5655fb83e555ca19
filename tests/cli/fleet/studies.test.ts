import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Round } from "../../../functions/run/round.ts";
import { readSummary } from "../../support/command.ts";
import { DENIED, faultyEndpoints, faultyWorker } from "../../support/faults.ts";
import {
  barsFolder,
  expectSameAsLocal,
  surfacesFolder,
  surfacesStudy,
  type TestFleet,
  testFleet,
} from "../../support/fleet.ts";

async function chunkSizes({ store }: TestFleet, run: string) {
  const round = new Round(store, { run, round: 1 });
  const sizes = [];
  while ((await round.chunk(sizes.length)).length > 0) sizes.push((await round.chunk(sizes.length)).length);
  return sizes;
}

test("a sweep with a blend, shared matrices, measures and gradients gives a local run's results", async () => {
  const folder = barsFolder(2, {
    parameters: { q: [0, 1, 2], t: [0, 0.5, -3, 1] },
    shape: { blend: "t" },
    physics: { source: "q * y" },
    measures: { probes: { middle: [0.5, 0.5, 0.5] }, faces: { cold: { where: "x < 1e-9" } } },
    gradients: ["energy", "volume"],
  });
  const fleet = await testFleet(folder);
  fleet.worker();
  const id = await fleet.submit();
  await fleet.run("fetch", id, "--wait", "--out", "fetched");
  const rows = await expectSameAsLocal(folder);
  expect(rows).toHaveLength(12);
  expect(rows[3].gradients.volume.t).toBeCloseTo(1, 6);
  expect(rows[3].probes.middle).toBeCloseTo(0.5, 6);
  expect(await chunkSizes(fleet, id)).toEqual([3, 3, 3, 3]);
  expect(await fleet.store.list("inputs/")).toHaveLength(1);
});

test("workers fit each surface once, a bad one fails alone, and other physics fit nothing", async () => {
  const sweep = { parameters: { k: [1, 2] }, physics: { conductivity: "k", source: 1 } };
  const bad = { "shapes/a-bad.obj": "v 0 0 0\n", "shapes/z-bad.obj": "v 1 1 1\n" };
  const anchors = { "shapes/a-bad.anchors.csv": "", "shapes/z-bad.anchors.csv": "" };
  const folder = surfacesFolder(3, sweep, { ...bad, ...anchors });
  const fleet = await testFleet(folder);
  const first = await fleet.submit();
  expect(await fleet.store.list("fits/")).toHaveLength(1);

  const fitted: string[] = [];
  await faultyWorker(fleet, ({ what }) => void (/^PUT .*\/fits\//.test(what) && fitted.push(what)));
  expect((await fleet.run("fetch", first, "--wait", "--out", "fetched")).status).toBe(1);
  const rows = await expectSameAsLocal(folder);
  expect(rows.map((row) => row.status).join()).toBe("failed,failed,ok,ok,ok,ok,ok,ok,failed,failed");
  expect(fitted).toHaveLength(2);

  const other = surfacesStudy({ models: "shapes/bar-*.obj", ...sweep, physics: { conductivity: "k", source: "x" } });
  writeFileSync(join(folder, "study.yaml"), JSON.stringify(other));
  for (const out of ["out", "fetched"]) rmSync(join(folder, out), { recursive: true });
  const second = await fleet.submit();
  expect((await fleet.run("fetch", second, "--wait", "--out", "fetched")).status).toBe(0);
  await expectSameAsLocal(folder);
  expect(readSummary(join(folder, "fetched")).models.map((row) => row.seconds.fit)).toEqual([0, 0, 0, 0, 0, 0]);
  expect(fitted).toHaveLength(2);
  // With no fit to share, a surface's cases are spread over the workers.
  expect(await chunkSizes(fleet, second)).toEqual([1, 1, 1, 1, 1, 1]);
});

const TOO_LARGE = { discretization: { degree: 4, refine: 5 } };
const NOWHERE = { boundary: [{ on: { where: "x < -100" }, temperature: 0 }] };

test.each([
  ["a model too large for the workers", barsFolder, TOO_LARGE, /memory/],
  ["a selector that matches nothing", barsFolder, NOWHERE, /boundary.*x < -100/],
  ["surfaces too large for the workers", surfacesFolder, TOO_LARGE, /memory/],
  ["a selector that matches no face of a surface", surfacesFolder, NOWHERE, /boundary.*x < -100/],
])("submit refuses %s before it uploads a model", async (_, folderOf, study, cause) => {
  const fleet = await testFleet(folderOf(3, study));
  const outcome = await fleet.run("submit", "study.yaml", "--worker-memory", "128");
  expect(outcome).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(cause) });
  // The one fit that showed the fault is kept for the mended study.
  const kept = folderOf === surfacesFolder ? [expect.stringMatching(/^fits\//)] : [];
  expect(await fleet.store.list("")).toEqual(kept);
  expect(await fleet.queue.depth()).toEqual({ waiting: 0, taken: 0 });
});

test("storage that fails under submit's fit is not charged to the surface", async () => {
  const fleet = await testFleet(surfacesFolder(2));
  const endpoints = await faultyEndpoints(fleet, ({ what }) => (what.includes("/fits/") ? DENIED : undefined));
  const outcome = await fleet.start(["submit", "study.yaml"], endpoints).finished;
  expect(outcome).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: access to the bucket .* was denied/),
  });
  expect(await fleet.store.list("")).toEqual([]);
});
