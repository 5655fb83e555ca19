import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { childrenNamed, parseXml } from "../../../../core/formats/parsing/xml.ts";
import { readModel } from "../../../../core/formats/splines/read-model.ts";
import { readSolution } from "../../../../core/formats/splines/solution.ts";
import { stemOfResult } from "../../../../core/study/solving/result-files.ts";
import { SolverPool } from "../../../../core/study/threads/solver-pool.ts";
import { runOnPool } from "../../../../runner/run-study.ts";
import { scratchFolder } from "../../../support/command.ts";
import { barFile, rodStudy } from "../../../support/studies.ts";

const pool = new SolverPool({ threads: 1 });
afterAll(() => pool.close());

const studyOf = (splines: string, models = ["shapes/*.xml"]) =>
  rodStudy({ models, discretization: { refine: 1 }, output: { report: false, splines } });

test("separate splines hold the geometry and the field of the solution, and take its place", async () => {
  const folder = scratchFolder({ "study.yaml": studyOf("together"), "shapes/rod.xml": barFile(2) });
  const [study, out] = [join(folder, "study.yaml"), join(folder, "out")];
  await runOnPool(pool, study, { out });
  const whole = readSolution(readFileSync(join(out, "rod.solution.xml")));
  writeFileSync(study, JSON.stringify(studyOf("separate")));
  const { models } = await runOnPool(pool, study, { out });
  const files = ["rod.vtu", "rod.geometry.xml", "rod.field-temperature.xml"];
  expect(models).toMatchObject([{ status: "ok", files }]);
  expect(readdirSync(out).sort()).toEqual([...files, "summary.csv", "summary.json"].sort());
  expect(readModel(readFileSync(join(out, files[1])))).toEqual(whole.model);
  const [root] = parseXml(readFileSync(join(out, files[2]), "utf8"));
  const coefficients = childrenNamed(root, "geometry").map(({ children }) => children[1].content().rest("", 1000));
  expect(coefficients).toEqual(whole.field.map((spline) => spline.coefficients));
});

test("separate splines spare a model that has the name of one", async () => {
  const names = ["rod.xml", "rod.field-temperature.xml"];
  const [rod, namesake] = [barFile(2), barFile(3)];
  const folder = scratchFolder({ "study.yaml": studyOf("separate", names), [names[0]]: rod, [names[1]]: namesake });
  const { models } = await runOnPool(pool, join(folder, "study.yaml"), { out: folder });
  expect(models.map(({ status }) => status)).toEqual(["ok", "ok"]);
  expect(readFileSync(join(folder, names[1]), "utf8")).toBe(namesake);
});

test.each([
  ["a.b.vtu", "a.b"],
  ["a.solution.solution.xml", "a.solution"],
  ["a.field-b.field-displacementX.xml", "a.field-b"],
  ["a.load.mtx", "a"],
  ["a.xml", "a.xml"],
])("the stem of %s is %s", (name, stem) => expect(stemOfResult(name)).toBe(stem));
