import { expect, test } from "vitest";
import { writeStep } from "../../../core/formats/solids/step-writer.ts";
import { scratchFolder } from "../../support/command.ts";
import { expectSameAsLocal } from "../../support/fleet.ts";
import { block, boxSoup, stlText } from "../../support/meshes.ts";
import { steppedFleet } from "../../support/stepped-fleet.ts";
import { barFile } from "../../support/studies.ts";

const SHAPES = {
  "a.step": writeStep([block("bar", [0, 0, 0], [2, 1, 1])]),
  "b.stl": stlText(boxSoup([0, 0, 0], [2, 1, 1])),
  "c.xml": barFile(2),
};
const [ROOT, TIP] = [{ region: "x < 1e-6" }, { region: "x > 2 - 1e-6" }];
const MATERIAL = { young: 1e9, poisson: 0, density: 1000 };

// Each with a result that is known for this bar of 2 mm by 1 mm by 1 mm.
test.each([
  {
    physics: { type: "heat", conductivity: "1 + 0.01 * T", density: 1000, specificHeat: 1000, initial: 0 },
    more: { time: { end: 1, outputs: 2 } },
    boundary: [{ on: TIP, power: 0.002 }],
    known: (row) => row.meanTemperature,
  },
  {
    physics: { type: "elasticity", ...MATERIAL },
    more: { models: Object.keys(SHAPES) },
    boundary: [
      { on: ROOT, displacement: 0 },
      { on: TIP, force: [1, 0, 0] },
    ],
    known: (row) => row.maxDisplacement / 0.002,
  },
  {
    physics: { type: "thermoelasticity", ...MATERIAL, conductivity: 1, expansion: 1e-5, referenceTemperature: 0 },
    boundary: [{ on: ROOT, temperature: 10, displacement: 0 }],
    known: (row) => row.meanTemperature / 10,
  },
  {
    physics: { type: "modes", ...MATERIAL, count: 1 },
    boundary: [
      { on: "all", displacement: { y: 0, z: 0 } },
      { on: ROOT, displacement: 0 },
    ],
    known: (row) => row.firstFrequency / 125_000,
  },
])("$physics.type gives a local run's rows and files, on solids and on patches", async (each) => {
  const { physics, boundary, more, known } = each;
  const study = { models: ["b.stl", "c.xml"], units: { length: "mm" }, accuracy: 0.1, physics, boundary, ...more };
  const folder = scratchFolder({ ...SHAPES, "study.yaml": { ...study, output: { report: false } } });
  const fleet = await steppedFleet(folder);
  const { run } = (await fleet.submit()).id;
  await (await fleet.worker()).drain();
  const { status, stderr } = await fleet.run("fetch", run, "--out", "fetched");
  expect(status, stderr).toBe(0);
  for (const row of await expectSameAsLocal(folder)) expect(known(row)).toBeCloseTo(1, 1);
});
