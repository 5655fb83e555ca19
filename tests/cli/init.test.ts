import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeStep } from "../../core/formats/solids/step-writer.ts";
import { extrudedSink } from "../../core/geometry/shapes/polyhedra.ts";
import { readStudy } from "../../core/study/reading/read-study.ts";
import { runCommand, runStudyIn, scratchFolder } from "../support/command.ts";
import { barFile } from "../support/studies.ts";

const studyIn = (folder) => readStudy(readFileSync(join(folder, "study.yaml")));

/** An octahedron, or with `cut` the pyramid that is its half with y from 5 up. */
function crystal(size, cut = false) {
  const points = [
    [1, 0, 0],
    [0, 0, 1],
    [-1, 0, 0],
    [0, 0, -1],
    [0, 1, 0],
    [0, cut ? 0 : -1, 0],
  ];
  const faces = [1, 2, 3, 4].flatMap((a) => [`f ${a} 5 ${(a % 4) + 1}`, `f ${a} ${(a % 4) + 1} 6`]);
  return [...points.map(([x, y, z]) => `v ${size * x} ${size * y + 5} ${size * z}`), ...faces].join("\n");
}

// The tutorial's test runs the studies.
test("init writes a study that names its schema, and never overwrites", async () => {
  const folder = scratchFolder();
  expect((await runCommand(folder, "init")).status).toBe(0);
  const [, schema] = readFileSync(join(folder, "study.yaml"), "utf8").match(/\$schema=(.*)/);
  expect(existsSync(join(folder, schema))).toBe(true);
  expect(await runCommand(folder, "init")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/is there already/),
  });
});

test("init --from finds the size, unit and base of CAD files, and leaves out one that is broken", async () => {
  const sink = (height) => writeStep([extrudedSink({ fins: 3, height })]);
  const folder = scratchFolder({
    "parts/a: #1 [x].step": sink(10),
    "parts/tall.STP": sink(60),
    "parts/z.step": "ISO-10303-21;",
  });
  const { status, stderr } = await runCommand(folder, "init", "new", "--from", "parts");
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^left out: parts\/z.step: /)]);
  expect(studyIn(join(folder, "new"))).toMatchObject({
    models: ["../parts/a: #1 [x].step", "../parts/tall.STP"],
    units: { length: "mm" },
    boundary: [{ on: "all" }, { on: { region: "abs(z) < 0.0001" } }],
  });
  expect(readFileSync(join(folder, "new/study.yaml"), "utf8")).toContain("40 x 40 x 64 mm");
  const preview = await runCommand(folder, "preview", "new/study.yaml", "--out", "out");
  expect(preview).toMatchObject({ status: 0, stdout: expect.stringMatching(/power: .* 1600\b/) });
});

test.each([
  ["a flat side", { "a.obj": crystal(20, true), "b.obj": crystal(30, true) }, "mm", "abs(y - 5) < 0.0001"],
  ["no side in common", { "a.obj": crystal(0.5), "b.obj": crystal(0.6) }, "m", "z < -0.45"],
])("init --from guesses the unit and base of meshes with %s", async (_, files, length, region) => {
  const folder = scratchFolder(files);
  await runCommand(folder, "init", "--from", "*.obj");
  expect(studyIn(folder)).toMatchObject({ units: { length }, boundary: [{}, { on: { region } }] });
  expect((await runCommand(folder, "preview", "study.yaml", "--out", ".")).status).toBe(0);
});

test("the study of init --from runs as it stands, and delivers its power", async () => {
  const folder = scratchFolder({ "a.xml": barFile(2) });
  await runCommand(folder, "init", "--from", "a.xml");
  const { status, rows } = await runStudyIn(folder, "--threads", "1");
  expect([status, rows[0].warnings]).toEqual([0, []]);
  expect(rows[0].faces.base.heatFlow / studyIn(folder).boundary[1].power).toBeCloseTo(1, 3);
});

test("init --from writes nothing where no part can be read", async () => {
  const folder = scratchFolder();
  const { status, stderr } = await runCommand(folder, "init", "new", "--from", "absent.step");
  expect([status, stderr, existsSync(join(folder, "new"))]).toEqual([
    2,
    expect.stringMatching(/absent.step: .*no such/),
    false,
  ]);
});
