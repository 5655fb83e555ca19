import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { InputError, planFamily, runStudy, Solver } from "../index.ts";
import { scratchFolder } from "./support/command.ts";
import { bar, barFile, ROD, rodStudy } from "./support/studies.ts";

test("solves a study in one call, and writes nothing unless asked", async () => {
  const folder = scratchFolder({ "shapes/a.xml": barFile(2), "shapes/b.xml": "" });
  const { models } = await runStudy(rodStudy({ models: join(folder, "shapes") }), { threads: 1 });
  expect(models).toMatchObject([{ energy: expect.closeTo(0.25, 6), files: [] }, { status: "failed" }]);
  expect(readdirSync(folder)).toEqual(["shapes"]);
  await expect(runStudy(rodStudy({ method: "fast" }))).rejects.toThrow(InputError);
  await expect(runStudy(rodStudy(), { threads: 0 })).rejects.toThrow(/threads/);
});

test("a signal ends the run with the finished rows", async () => {
  const shapes = Object.fromEntries([..."abcdefgh"].map((name) => [`shapes/${name}.xml`, barFile()]));
  const study = join(scratchFolder({ "study.yaml": rodStudy(), ...shapes }), "study.yaml");
  const stop = new AbortController();
  const summary = await runStudy(study, { signal: stop.signal, onRow: () => stop.abort() });
  expect(summary).toMatchObject({ complete: false, models: [{ status: "ok" }] });
});

test("one plan solves the members of a family in memory, and no stranger", async () => {
  const solver = new Solver({ threads: 2 });
  onTestFinished(() => solver.close());
  const plan = planFamily(bar(), { ...ROD, physics: { conductivity: [1, 3] } });
  const solutions = await Promise.all([1, 3].map((length) => solver.solve(plan, bar(length))));
  // Halves in series conduct like their harmonic mean, 1.5, and meet at T = 0.75.
  expect(solutions.map(({ energy }) => energy)).toEqual([expect.closeTo(0.75, 6), expect.closeTo(0.25, 6)]);
  expect(solutions[1].temperature[1].coefficients[0]).toBeCloseTo(0.75, 6);
  await expect(solver.solve(plan, bar(1, 3))).rejects.toThrow(/another family/);
  await expect(solver.solve(plan, { patches: [] })).rejects.toThrow(InputError);
});
