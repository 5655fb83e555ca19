import { existsSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MAX_FILE_BYTES } from "../../core/base/limits.ts";
import { writeGismo } from "../../core/formats/splines/gismo-writer.ts";
import { blockPatch } from "../../core/geometry/shapes/blocks.ts";
import { runCommand, runStudyIn, scratchFolder } from "../support/command.ts";
import { bar, barFile, rodStudy } from "../support/studies.ts";

const NO_TOPOLOGY = { interfaces: [], collapsed: [], boundary: [] };
const still = (x, y, z): [number, number, number] => [x, y, z];

function foldedBar() {
  const model = bar();
  model.patches[1].points[3 * 13] += 5;
  // Off the plane x = 0, where the study looks for a face on a family's first model.
  model.patches[0].points[3 * 12] += 0.01;
  return writeGismo(model);
}

const unequalNeighbours = { patches: [blockPatch([0, 0, 0], 2, 2, still), blockPatch([1, 0, 0], 2, 3, still)] };
const BAD_MODELS: Record<string, [string, RegExp]> = {
  "a-folded": [foldedBar(), /patch 1.*fold|fold.*patch 1/],
  "b-truncated": [barFile().slice(0, 900), /ends|truncated|cut/],
  "c-surface": ["v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", /is a sheet/],
  "d-nan": [barFile().replace(/(geoDim="3">\s*)\S+/, "$1nan"), /finite/],
  "e-knots": [barFile().replace("0 0 0 1 1 1", "0 0 1 0.5 1 1"), /knots decrease/],
  "f-count": [barFile().replace(/(geoDim="3">)\n.*/, "$1"), /control points/],
  "g-hanging": [writeGismo(unequalNeighbours, NO_TOPOLOGY), /conform/],
  "h-empty": ["", /empty/],
  "i-nested": ["<xml>".repeat(100_000), /limit/],
  "j-huge": ["", /limit of 256 MB/],
};

test("each bad model fails alone, with its file and cause", async () => {
  const bad = Object.entries(BAD_MODELS);
  const folder = scratchFolder({
    "study.yaml": rodStudy(),
    "shapes/z.xml": barFile(2),
    ...Object.fromEntries(bad.map(([name, [text]]) => [`shapes/${name}.xml`, text])),
  });
  truncateSync(join(folder, "shapes/j-huge.xml"), MAX_FILE_BYTES + 1);
  const { status, stderr, rows } = await runStudyIn(folder);
  expect(status).toBe(1);
  for (const [index, [name, [, cause]]] of bad.entries()) {
    expect(rows[index]).toMatchObject({
      name,
      status: "failed",
      error: expect.stringContaining(`shapes/${name}.xml: `),
    });
    expect(rows[index].error.replace(name, "")).toMatch(cause);
    expect(stderr).toContain(rows[index].error);
  }
  expect(rows.at(-1).energy).toBeCloseTo(0.25, 6);
});

test("the only model has its row when it cannot be read", async () => {
  const { status, rows } = await runStudyIn(scratchFolder({ "study.yaml": rodStudy(), "shapes/a.xml": "" }));
  expect([status, rows.map((row) => row.status)]).toEqual([1, ["failed"]]);
});

test("a stray model that the selectors do not suit fails alone, even as the first", async () => {
  const cube = writeGismo({ patches: [blockPatch([0, 0, 0], 2, 1, still)] });
  const folder = scratchFolder({ "study.yaml": rodStudy(), "shapes/a.xml": cube, "shapes/b.xml": barFile() });
  const { status, rows } = await runStudyIn(folder);
  expect([status, ...rows.map((row) => row.status)]).toEqual([1, "failed", "ok"]);
  expect(rows[0].error).toMatch(/boundary\[1\].on: patch 1 side u1 matches no/);
});

const fixed = (on) => ({ boundary: [{ on, temperature: 0 }] });

test.each([
  [
    "an unknown key",
    { discretisation: {} },
    /study.yaml: line 1: unknown key "discretisation". Did you mean "discretization"/,
  ],
  ["a bad expression", { physics: { source: "sin(x" } }, /physics.source: in the expression "sin\(x"/],
  ["a pattern that matches nothing", { models: ["shapes/*.xml", "other/*.xml"] }, /"other\/\*.xml" matches no file/],
  ["a missing model", { models: ["gone.xml"] }, /"gone.xml" matches no file/],
  ["a test that matches nothing", fixed({ where: "x < -1" }), /boundary\[0\].on: where "x < -1" matches no face/],
  ["an unknown label", fixed("inlet"), /"inlet" matches no face/],
  ["a negative conductivity", { physics: { conductivity: -1 } }, /must be positive/],
  ["too many conductivities", { physics: { conductivity: [1, 2, 3] } }, /3 values, but the model has 2 patches/],
  ["a discretization that cannot fit", { discretization: { refine: 30 } }, /GB of memory.*refine \d would fit/],
])("%s stops the run before any work", async (_, changes, message) => {
  const folder = scratchFolder({ "study.yaml": rodStudy(changes), "shapes/a.xml": "", "shapes/b.xml": barFile() });
  const { status, stdout, stderr, out } = await runStudyIn(folder);
  expect(stderr).toMatch(message);
  expect([status, stdout, existsSync(out)]).toEqual([2, "", false]);
});

test.each([
  ["no unique solution", { boundary: [{ on: "all", flux: 1 }] }, /unique/],
  ["a conductivity that turns negative", { physics: { conductivity: "0.5 - x" } }, /conductivity.*positive/],
  ["a source that is not finite", { physics: { source: "sqrt(x - 0.5)" } }, /source.*finite/],
  [
    "no convergence",
    { physics: { conductivity: "1 + 99*(x*y*z > 0.1)" }, discretization: { refine: 2 }, solver: { maxIterations: 1 } },
    /converge/,
  ],
])("%s is an error, never a number", async (_, changes, message) => {
  const { status, rows } = await runStudyIn(
    scratchFolder({ "study.yaml": rodStudy(changes), "shapes/a.xml": barFile() }),
  );
  expect(status).toBe(1);
  expect(rows).toEqual([
    { name: "a", status: "failed", file: "shapes/a.xml", error: expect.stringMatching(message), warnings: [] },
  ]);
});

test.each([
  [["run", "gone.yaml", "--out", "out"], /gone.yaml: the file cannot be read: no such file/],
  [["run", "shapes", "--out", "out"], /a folder, not a file/],
  [["run", "shapes/a.xml", "--out", "out"], /looks like a model/],
  [["run", "study.yaml"], /--out/],
  [["run", "study.yaml", "--out", ""], /folder for the results has no name/],
  [["run", "study.yaml", "--out", "study.yaml"], /results cannot be written/],
  [["run", "study.yaml", "--out", "out", "--threads", "0"], /whole number from 1/],
  [["rnu"], /Did you mean run/],
])("the arguments %j are refused", async (args, message) => {
  const folder = scratchFolder({ "study.yaml": rodStudy(), "shapes/a.xml": barFile() });
  expect(await runCommand(folder, ...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
