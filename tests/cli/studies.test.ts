import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runStudyIn, scratchFolder } from "../support/command.ts";
import { barFile, rodStudy } from "../support/studies.ts";

const quiet = { fields: false, report: false };

test("probes stay where the reference puts them when a model is added", async () => {
  const study = rodStudy({ reference: "b", measures: { probes: { p: [0.25, 0.5, 0.5] } }, output: quiet });
  const { rows } = await runStudyIn(
    scratchFolder({ "study.yaml": study, "shapes/a.xml": barFile(2), "shapes/b.xml": barFile(1) }),
  );
  for (const row of rows) expect(row.probes.p).toBeCloseTo(0.25, 4);
  expect(rows).toHaveLength(2);
});

test("rows under accuracy control depend neither on threads nor on the order of the other models", async () => {
  const files = Object.fromEntries([1, 1.5, 6].map((length, index) => [`${index}.xml`, barFile(length)]));
  const study = { physics: { source: 1 }, boundary: [{ on: "all", temperature: 0 }], output: quiet };
  const solve = async (models, threads) => {
    const { rows } = await runStudyIn(
      scratchFolder({ ...files, "study.yaml": { ...study, models } }),
      "--threads",
      threads,
    );
    return rows.map(({ seconds: _, ...row }) => row).sort((a, b) => a.name.localeCompare(b.name));
  };
  const rows = await solve(["0.xml", "1.xml", "2.xml"], "1");
  expect(await solve(["0.xml", "2.xml", "1.xml"], "2")).toEqual(rows);
  expect(rows[0].maxTemperature / 0.0562128).toBeCloseTo(1, 1.7);
  for (const row of rows)
    expect(row).toMatchObject({
      warnings: [],
      solvedBy: "full",
      estimatedError: expect.toSatisfy((error) => error <= 0.01),
    });
});

test("a spreadsheet's cases become rows, and a material on a huge model asks for the unit", async () => {
  const study = rodStudy({ cases: "cases.csv", physics: { material: "copper", source: "q" }, output: quiet });
  const { rows } = await runStudyIn(
    scratchFolder({
      "study.yaml": study,
      "shapes/a.xml": barFile(40),
      "cases.csv": "name;q\r\nidle;0\r\nfull load;1,5\r\n",
    }),
  );
  expect(rows.map(({ name }) => name)).toEqual(["idle", "full load"]);
  expect(rows[1].meanTemperature).toBeCloseTo(0.5 + (1.5 * 40 ** 2) / (12 * 398), 2);
  expect(rows[0].warnings).toEqual([expect.stringMatching(/counts as 40 m across\. Set units\.length/)]);
});

test("transient heat writes a series for ParaView", async () => {
  const physics = { density: 1, specificHeat: 1, initial: 0 };
  const study = rodStudy({
    physics,
    time: { end: 0.3, outputs: 3 },
    discretization: { refine: 1 },
    output: { report: false },
  });
  const { rows, out } = await runStudyIn(scratchFolder({ "study.yaml": study, "shapes/a.xml": barFile() }));
  expect(rows[0].files.toSorted()).toEqual(["a.pvd", "a.solution.xml", "a.t001.vtu", "a.t002.vtu", "a.vtu"]);
  expect(readFileSync(join(out, "a.pvd"), "utf8")).toMatch(/"0.1".*a.t001.vtu.*"0.3".*"a.vtu"/s);
  expect(rows[0].meanTemperature).toBeCloseTo(0.5 - (4 / Math.PI ** 2) * Math.exp(-0.3 * Math.PI ** 2), 2);
});
