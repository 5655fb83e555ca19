import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { runStudyIn, scratchFolder } from "../support/command.ts";
import { barFile, rodStudy } from "../support/studies.ts";

const SHORT = "shapes/a.xml";
const run = (study, files = {}) =>
  runStudyIn(
    scratchFolder({
      [SHORT]: barFile(1),
      "shapes/b.xml": barFile(3),
      "study.yaml": typeof study === "string" ? study : rodStudy(study),
      ...files,
    }),
  );
const csvRows = (out) => parse(readFileSync(join(out, "summary.csv")), { columns: true });

describe("a sweep", () => {
  it("blends members, with measures that follow the shape and derivatives by the parameter", async () => {
    const { rows, status, out } = await run({
      parameters: { t: { from: 0, to: 1, step: 0.25 } },
      shape: { blend: "t" },
      measures: { probes: { "a, b": [0.25, 0.5, 0.5] }, faces: { cold: { where: "x < 1e-9" }, whole: "all" } },
      gradients: ["energy", "volume"],
    });
    expect(status).toBe(0);
    expect(rows.map((row) => [row.name, row.parameters.t])).toEqual(
      [0, 1, 2, 3, 4].map((n) => [`blend-${n + 1}`, n / 4]),
    );
    for (const row of rows) {
      const length = 1 + 2 * row.parameters.t;
      expect(row.probes["a, b"]).toBeCloseTo(0.25, 8);
      expect(row.faces.cold.heatFlow).toBeCloseTo(-1 / length, 8);
      expect(row.faces.whole.area).toBeCloseTo(2 + 4 * length, 10);
      expect(row.gradients.energy.t).toBeCloseTo(-1 / length ** 2, 6);
      expect(row.gradients.volume.t).toBeCloseTo(2, 6);
    }
    expect(Object.keys(csvRows(out)[0])).toEqual(
      expect.arrayContaining(["parameters.t", "probes.a, b", "gradients.energy.t"]),
    );
    expect(readFileSync(join(out, "blend-1.vtu"), "latin1")).toContain('Name="energySensitivity"');
    expect(readFileSync(join(out, "report.html"), "utf8")).toContain("blend-5");
  });

  it("displaces every model, keeps the faces of the undisplaced one, and lets a folded case fail alone", async () => {
    const { rows, status } = await run({ parameters: { a: [0.5, -3] }, shape: { displacement: { x: 2, z: "a*z*x" } } });
    expect(status).toBe(1);
    expect(rows.map((row) => [row.name, row.status])).toEqual([
      ["a-1", "ok"],
      ["a-2", "failed"],
      ["b-1", "ok"],
      ["b-2", "failed"],
    ]);
    expect(rows[0].volume).toBeCloseTo(1.25, 9);
    expect(rows[1]).toMatchObject({
      parameters: { a: -3 },
      error: expect.stringMatching(/a.xml with a = -3: .*folded/),
    });
  });

  it("fails a case with one patch inside out, but not a mirror image", async () => {
    const { rows } = await run({
      models: SHORT,
      parameters: { half: [0, -2], whole: [0, -2] },
      shape: { displacement: { x: "half * max(0, x - 0.5)", y: "whole * y" } },
    });
    expect(rows.map((row) => row.status)).toEqual(["ok", "ok", "failed", "failed"]);
    expect(rows[2].error).toMatch(/patch 1 is turned inside out, and overlaps patch 0/);
  });

  it.each([
    ["a tiny unit", 1e-9, "z * (a / 1e-9)^3", 3e9],
    ["a huge unit", 1e9, "z * (a / 1e9)^3", 3e-9],
    ["a slight effect", 0, "1 + 1e-3 * a * z", 1e-3],
    ["the edge of its domain", 0, "z * (a + a^2.5)", 1],
  ])("differentiates by a parameter with %s", async (_, a, z, slope) => {
    const { rows } = await run({
      models: SHORT,
      parameters: { a },
      shape: { displacement: { z } },
      gradients: ["volume"],
    });
    expect(rows[0].gradients.volume.a / slope).toBeCloseTo(1, 5);
  });

  it("gives no derivative where the shape jumps", async () => {
    const shape = { displacement: { z: "z * floor(a)" } };
    const { rows } = await run({ models: SHORT, parameters: { a: [0.5, 1] }, shape, gradients: ["volume"] });
    expect(rows).toMatchObject([{ gradients: { volume: { a: 0 } } }, { error: expect.stringMatching(/shape jumps/) }]);
  });

  it("names the family of each row, shows its measures, and points out an idle parameter", async () => {
    const study = { parameters: { idle: [0.1, 2], fixed: 1 }, measures: { probes: { mid: [0.5, 0.5, 0.5] } } };
    const { rows, stdout, stderr } = await run(study, { "shapes/c.xml": barFile(1, 3) });
    expect(rows.map((row) => row.family === rows[0].family)).toEqual([true, true, true, true, false, false]);
    expect(stdout).toMatch(/mid T +error\na-1 +ok +0\.1 .* 0\.500000 .*open .*report\.html/s);
    expect(stderr.match(/no expression uses the parameter \w+/g)).toEqual(["no expression uses the parameter idle"]);
  });

  it("samples a Latin hypercube: one value in each stratum, the same for the same seed", async () => {
    const parameters = { k: { from: 1, to: 9 }, q: { from: -8, to: 0 } };
    const study = (seed) => ({
      models: SHORT,
      parameters,
      sampling: { latinHypercube: 8, seed },
      physics: { conductivity: "k", source: "q" },
      output: { fields: false, report: false },
    });
    const [first, again, other] = await Promise.all(
      [1, 1, 2].map(async (seed) => (await run(study(seed))).rows.map((row) => row.parameters)),
    );
    expect(first.map(({ k }) => Math.floor(k)).sort()).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect(first.map(({ q }) => Math.floor(q + 8)).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });
});

describe("a sweep that cannot start", () => {
  const many = { from: 0, to: 1, count: 1e6 };
  it.each([
    [{ parameters: { width: 1 }, physics: { source: "widht" } }, /"widht" is unknown.*width/],
    [{ parameters: { a: { from: 2, to: 1, count: 3 } } }, /parameters.a: the range is empty/],
    [{ parameters: { a: [] } }, /parameters.a: this is empty/],
    [{ parameters: { a: { from: 0, to: 1 } } }, /a count or a step/],
    [{ parameters: { X: 1 } }, /parameters.X: a name has/],
    [{ parameters: { a: many, b: many } }, /2,000,000,000,000 cases, and the limit is 100,000/],
    [{ parameters: { a: { from: 0, to: 1 } }, sampling: { latinHypercube: 1e12 } }, /the limit is 100,000/],
    [{ shape: { blend: [0.1, 0.2] } }, /must name 3 files, not 2/],
    [{ models: [SHORT, "cubic.xml"], shape: { blend: 0.5 } }, /cubic.xml is of another family/],
    [{ measures: { probes: { far: [0.5, 0.5, 1.1] } } }, /probes.far: \(0.5, 0.5, 1.1\) is outside the body/],
    [{ measures: { probes: { flat: [0.5, 0.5] } } }, /probes.flat: the model is not planar/],
    [{ parameters: { a: { from: 0, to: 1, step: 1e-300 } } }, /the sweep has 2E300 cases/],
    [{ parameters: { a: 1 }, measures: { faces: { low: { where: "z < a" } } } }, /cannot use the parameter a/],
    [{ measures: { probes: [[0, 0, 0]] } }, /expected names with values, but found a list/],
    [{ fit: { degree: 2 } }, /Name a template too/],
    [`{"measures": {"faces": {"__proto__": "all"}}, ${JSON.stringify(rodStudy()).slice(1)}`, /"__proto__" is reserved/],
  ])("says why (%#)", async (study, message) => {
    const { status, stderr, rows } = await run(study, { "cubic.xml": barFile(1, 3) });
    expect(stderr).toMatch(message);
    expect([status, rows]).toEqual([2, undefined]);
  });
});
