import { join } from "node:path";
import { expect, test } from "vitest";
import { runStudy } from "../../index.ts";
import type { Fault } from "../support/faults.ts";
import { barsFolder, withoutTimes } from "../support/fleet.ts";
import { rowsOf, steppedFleet } from "../support/stepped-fleet.ts";
import { isReduced } from "../support/sweeps.ts";

const SWEEP = {
  parameters: { k: { from: 1, to: 4 }, q: { from: 1, to: 3 }, lean: { from: -0.2, to: 0.2 } },
  sampling: { latinHypercube: 60 },
  shape: { displacement: { y: "lean * x" } },
  physics: { type: "heat", conductivity: "k", source: "q" },
  discretization: {},
  accuracy: 0.02,
  output: { fields: false, report: false },
};

const lessonsIn = ({ log }) => log.filter((line) => line.includes("solved lesson")).length;

test("workers share the training, rows equal a local run's, and a later run finds the models", async () => {
  const folder = barsFolder(2, SWEEP);
  const fleet = await steppedFleet(folder);
  const helper = await fleet.worker();
  let helping: Promise<void> | undefined;
  // The other worker gets its turn once the first lessons are on offer.
  const fault: Fault = async ({ what }) => {
    if (what.includes(".begun")) helping ??= helper.drain();
    await helping;
    return undefined;
  };
  const worker = await fleet.worker({ fault });
  const round = await fleet.submit();
  await worker.drain();
  const rows = await rowsOf(round);
  expect(lessonsIn(helper)).toBeGreaterThan(0);
  expect(rows.filter(isReduced).length).toBeGreaterThan(90);
  const { models } = await runStudy(join(folder, "study.yaml"), { out: join(folder, "local"), threads: 2 });
  expect(withoutTimes(rows)).toEqual(withoutTimes(models));
  expect((await fleet.store.list("runs/")).filter((key) => key.endsWith(".msgpack"))).toEqual([]);

  const later = await fleet.worker();
  const again = await fleet.submit();
  await later.drain();
  expect(later.tasks).not.toContain("lesson");
  expect(withoutTimes(await rowsOf(again))).toEqual(withoutTimes(rows));
});

test.each([
  ["kills its worker", { fault: ({ what, kill }) => (what.includes(".begun") ? kill() : undefined) }],
  ["runs out of time", { times: () => ({ lastStart: 0 }) }],
])("where training %s, the cases are solved in full", async (_, trouble) => {
  const fleet = await steppedFleet(barsFolder(1, SWEEP));
  const round = await fleet.submit();
  const troubled = await fleet.worker(trouble);
  while (!troubled.log.some((line) => line.includes("has no reduced model"))) expect(await troubled.step()).toBe(true);
  await (await fleet.worker()).drain();
  expect(await fleet.status(round)).toMatchObject({ state: "finished", solved: 60 });
  expect((await rowsOf(round)).some(isReduced)).toBe(false);
});
