import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeStep } from "../../core/formats/solids/step-writer.ts";
import { writeGismo } from "../../core/formats/splines/gismo-writer.ts";
import { extrudedSink } from "../../core/geometry/shapes/polyhedra.ts";
import { writePreview } from "../../runner/preview.ts";
import { runCommand, scratchFolder } from "../support/command.ts";
import { tube } from "../support/solids.ts";
import { barFile, rodStudy } from "../support/studies.ts";

async function previewOf(study, files) {
  const folder = scratchFolder({ "study.yaml": rodStudy({ models: "shapes", ...study }), ...files });
  return (await writePreview(join(folder, "study.yaml"), join(folder, "out"))).preview;
}

const near = (values, digits = 3) => values.map((value) => expect.closeTo(value, digits));

test("areas on curved faces are right, and a later entry takes its share from an earlier one", async () => {
  const boundary = [
    { on: { patch: 0, side: "v1" }, temperature: 0 },
    { on: { region: "x^2 + y^2 > 3.9999 and z > 0.7 and x > 1" }, power: 1 },
  ];
  const { parts } = await previewOf({ boundary }, { "shapes/a.xml": writeGismo({ patches: [tube(1, 2, 4)] }) });
  const shares = parts[0].areas.map((area) => area / Math.PI);
  expect(shares).toEqual(near([3.6, 0.4, 8]));
});

test("thermal and mechanical conditions share a face", async () => {
  const physics = { type: "thermoelasticity", material: "aluminium-6061" };
  const boundary = [
    { on: "all", temperature: 0 },
    { on: { where: "x < 1e-9" }, displacement: 0 },
  ];
  const { parts, facts } = await previewOf({ physics, boundary }, { "shapes/a.xml": barFile(2) });
  expect(parts[0].areas).toEqual(near([10, 1, 0]));
  expect(new Map(facts).get("Material")).toMatch(/^aluminium-6061 .*conductivity 167.*young 68.9e9/);
});

test("faces and probes follow the reference through a family", async () => {
  const study = {
    boundary: [{ on: { where: "x > 0.999" }, temperature: 1 }],
    measures: { probes: { tip: [1, 0.5, 0] } },
  };
  const { parts } = await previewOf(study, { "shapes/a.xml": barFile(1), "shapes/b.xml": barFile(3) });
  expect([parts[1].areas, parts[1].probes[0].point]).toEqual([near([1, 13]), near([3, 0.5, 0])]);
});

test("every selector that a solid offers takes the area that it states", async () => {
  const files = { "shapes/a.step": writeStep([extrudedSink({ fins: 2, height: 10 })]) };
  const measures = { probes: { inside: [0, 0, 1], onIt: [0, 0, 0], inAir: [0, 0, 12] } };
  const [{ picks, warnings }] = (await previewOf({ boundary: [{ on: "all", temperature: 0 }], measures }, files)).parts;
  expect(warnings).toEqual([expect.stringContaining("inAir: it is outside")]);
  expect(picks.length).toBeGreaterThan(12);
  const faces = picks.map(({ selector }, at) => `    f${at}: ${selector}\n`).join("");
  const study = `models: shapes\nphysics: {}\nboundary: [{ on: all, temperature: 0 }]\nmeasures:\n  faces:\n${faces}`;
  const [{ areas }] = (await previewOf({}, { ...files, "study.yaml": study })).parts;
  expect(picks.map(({ area }, at) => areas[at + 1] / area)).toEqual(
    near(
      picks.map(() => 1),
      2,
    ),
  );
});

test("a selector that takes nothing and a broken model are named, and the rest is shown", async () => {
  const boundary = [
    { on: { where: "x < 1e-9" }, temperature: 0 },
    { on: { region: "x > 50" }, power: 1 },
  ];
  const folder = scratchFolder({ "study.yaml": rodStudy({ boundary }), "shapes/a.xml": "", "shapes/b.xml": barFile() });
  const { status, stdout, stderr } = await runCommand(folder, "preview", "study.yaml", "--out", "out");
  expect([status, readdirSync(join(folder, "out"))]).toEqual([1, ["preview.html"]]);
  expect(stderr).toMatch(/^failed: a: .*empty.*\nfailed: b: boundary\[1\].*takes no part/);
  expect(stdout).toMatch(/temperature: 0 .* 1\npower: 1 .* 0\nno condition +5\n/);
});
