import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { writeGismo } from "../../core/formats/splines/gismo-writer.ts";
import { figure } from "../../core/geometry/shapes/figure.ts";
import { runCommand, runStudyIn, scratchFolder } from "../support/command.ts";
import { barFile, FIXED_MESH, rodStudy } from "../support/studies.ts";

test("solves a family on the faces of its first model, and writes each result", async () => {
  const boundary = [
    { on: { where: "x < 1e-9" }, temperature: 0 },
    { on: { where: "x > 0.999" }, temperature: 1 },
  ];
  const folder = scratchFolder({
    "study.yaml": rodStudy({ boundary, ...FIXED_MESH }),
    "shapes/a.xml": barFile(1),
    "shapes/b.xml": barFile(0.5),
    "shapes/c.XML": barFile(4),
  });
  const { status, stdout, stderr, rows, out } = await runStudyIn(folder);
  expect(status).toBe(0);
  expect(stdout).toContain(out);
  expect(stderr).toContain("3/3");
  for (const [index, length] of [1, 0.5, 4].entries()) {
    expect(rows[index]).toMatchObject({ name: "abc"[index], status: "ok", patches: 2, boundaryFaces: 10, dofs: 45 });
    expect(rows[index].volume).toBeCloseTo(length, 9);
    expect(rows[index].energy).toBeCloseTo(0.5 / length, 6);
    expect(rows[index].seconds.plan > 0).toBe(index === 0);
  }
  const results = ["a", "b", "c"].flatMap((name) => [`${name}.solution.xml`, `${name}.vtu`]);
  expect(readdirSync(out).sort()).toEqual([...results, "report.html", "summary.csv", "summary.json"]);
  const table = parse(readFileSync(join(out, "summary.csv")), { columns: true, cast: true });
  expect(table.map((row) => row.energy)).toEqual(rows.map((row) => row.energy));
});

test("results depend neither on reuse nor on the thread count", async () => {
  const exact = "sin(2*x)*cos(3*y)*exp(z)";
  const folder = scratchFolder({
    "study.yaml": rodStudy({
      physics: { source: `12*${exact}`, exact },
      boundary: [{ on: "all", temperature: exact }],
      accuracy: 0.03,
      output: { fields: false },
    }),
    ...Object.fromEntries(
      [0, 1, 2].map((member) => [`shapes/${member}.xml`, writeGismo(figure({ member, degree: 2 }))]),
    ),
  });
  const reused = await runStudyIn(folder, "--threads", "2", "--json");
  const rebuilt = await runStudyIn(folder, "--threads", "1", "--no-reuse");
  const figures = (rows) => rows.map(({ seconds: _, ...row }) => row);
  expect(JSON.parse(reused.stdout)).toEqual({ formatVersion: 1, complete: true, models: reused.rows });
  expect(reused.rows.map((row) => row.relativeL2Error < 0.01)).toEqual([true, true, true]);
  expect(figures(rebuilt.rows)).toEqual(figures(reused.rows));
  expect(rebuilt.rows.map((row) => row.seconds.plan > 0)).toEqual([true, true, true]);
});

test("each family gets a plan, with a note", async () => {
  const shapes = { "shapes/a.xml": barFile(1, 2), "shapes/b.xml": barFile(1, 3), "shapes/c.xml": barFile(2, 2) };
  const { status, stderr, rows } = await runStudyIn(scratchFolder({ "study.yaml": rodStudy(FIXED_MESH), ...shapes }));
  expect(status).toBe(0);
  expect(stderr).toMatch(/note: shapes\/b.xml starts another family/);
  expect(rows.map((row) => [row.dofs, row.seconds.plan > 0])).toEqual([
    [45, true],
    [112, true],
    [45, false],
  ]);
});

test("the exported system holds the solution and its energy", async () => {
  const study = rodStudy({ ...FIXED_MESH, output: { fields: false, matrix: true } });
  const { rows, out } = await runStudyIn(scratchFolder({ "study.yaml": study, "shapes/a.xml": barFile(2) }));
  const read = (name) =>
    readFileSync(join(out, name), "utf8")
      .trim()
      .split("\n")
      .slice(2)
      .map((line) => line.split(" ").map(Number));
  expect(rows[0].files).toEqual(["a.matrix.mtx", "a.load.mtx", "a.fixed.mtx", "a.solution.mtx"]);
  const solution = read("a.solution.mtx").flat();
  let energy = 0;
  for (const [i, j, value] of read("a.matrix.mtx"))
    energy += (i === j ? 0.5 : 1) * value * solution[i - 1] * solution[j - 1];
  expect(energy).toBeCloseTo(0.25, 6);
  expect(read("a.fixed.mtx").filter(([fixed]) => fixed === 1)).toHaveLength(18);
});

test("every command's help has an example", async () => {
  const folder = scratchFolder();
  const { stdout } = await runCommand(folder, "--help");
  const commands = [...stdout.split("Commands:")[1].matchAll(/^ {2}(?!help|isofleet)(\w+)/gm)].map((match) => match[1]);
  expect(commands).toEqual(expect.arrayContaining(["run", "inspect"]));
  for (const command of commands) {
    const help = await runCommand(folder, command, "--help");
    expect(help).toMatchObject({ status: 0, stdout: expect.stringMatching(`Examples?:\\s+.*isofleet ${command}`) });
  }
});
