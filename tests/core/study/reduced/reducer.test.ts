import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unpack } from "msgpackr";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "../../../support/command.ts";
import { boxSoup, stlText } from "../../../support/meshes.ts";
import { isReduced, LEFT, RIGHT, sweeper, timeless } from "../../../support/sweeps.ts";

const run = sweeper();
const runAlone = sweeper(1);

/** Two layers with a source, held on the left and cooled on the right. */
const WALL = {
  parameters: {
    k: { from: 0.5, to: 4 },
    q: { from: 1, to: 3 },
    hot: { from: 300, to: 303 },
    h: { from: 1, to: 3 },
    length: { from: 0.8, to: 1.4 },
  },
  sampling: { latinHypercube: 100 },
  shape: { displacement: { x: "(length - 1) * x" } },
  physics: { type: "heat", source: "q", conductivity: [1, "k"] },
  boundary: [
    { on: LEFT, temperature: "hot" },
    { on: RIGHT, convection: { coefficient: "h", ambient: 295 } },
  ],
  measures: { probes: { inside: [0.75, 0.5, 0.5] }, faces: { left: LEFT, right: RIGHT } },
};

/** The flux along x is `flux + q x`. */
function exactWall({ k, q, hot, h, length }) {
  const half = length / 2;
  const drop = (flux, x) =>
    flux * Math.min(x, half) +
    (q * Math.min(x, half) ** 2) / 2 +
    (x > half ? (flux * (x - half) + (q * (x * x - half * half)) / 2) / k : 0);
  const flux = (hot - 295 - drop(0, length) - (q * length) / h) / (drop(1, length) - drop(0, length) + 1 / h);
  const temperatures = Array.from({ length: 401 }, (_, at) => hot - drop(flux, (at * length) / 400));
  return { flux, inside: temperatures[300], min: Math.min(...temperatures), max: Math.max(...temperatures) };
}

function expectExact(rows, settings = (parameters) => parameters) {
  for (const row of rows) {
    const { q, length } = settings(row.parameters);
    const { flux, inside, min, max } = exactWall(settings(row.parameters));
    const errors = [
      ...[row.probes.inside - inside, row.minTemperature - min, row.maxTemperature - max].map((e) => e / (max - min)),
      (row.faces.left.heatFlow - flux) / Math.max(Math.abs(flux), 0.05 * q * length),
      row.faces.right.heatFlow / (flux + q * length) + 1,
      row.volume / length - 1,
    ];
    expect(Math.max(...errors.map(Math.abs)), row.name).toBeLessThan(isReduced(row) ? row.estimatedError : 0.01);
    expect(row.estimatedError).toBeLessThanOrEqual(0.01);
    expect(row.warnings).toEqual([]);
  }
}

const tableOf = (cases) =>
  [Object.keys(cases[0]), ...cases.map(Object.values)].map((line) => line.join(",")).join("\n");

describe("a reduced model of heat", () => {
  it("answers within its estimate, alike on any threads, in any order, and from the cache", async () => {
    const cache = scratchFolder();
    const { rows } = await run(WALL, { cache });
    expect(rows.filter(isReduced).length).toBeGreaterThan(80);
    expectExact(rows);

    const again = await run(WALL, { cache });
    expect(Object.keys(again.steps)).toEqual(["answer"]);
    expect(timeless(again.rows)).toEqual(timeless(rows));
    const [name, ...others] = readdirSync(join(cache, "plans")).filter((file) => file.endsWith(".reduced.msgpack"));
    const bytes = readFileSync(join(cache, "plans", name));
    expect([unpack(bytes).format, unpack(bytes).formatVersion, others]).toEqual(["isofleet reduced model", 1, []]);

    bytes[bytes.length - 100] ^= 1;
    writeFileSync(join(cache, "plans", name), bytes);
    const retrained = await runAlone(WALL, { cache });
    expect(retrained.steps.snapshot).toBeGreaterThan(0);
    expect(timeless(retrained.rows)).toEqual(timeless(rows));

    const cases = rows.map(({ name, parameters }) => ({ name, ...parameters }));
    const listed = { ...WALL, parameters: undefined, sampling: undefined, cases: "cases.csv" };
    const forward = await run(listed, { files: { "cases.csv": tableOf(cases) } });
    // The mesh is chosen on a table's first row.
    const turned = ([first, ...others]) => [first, ...others.reverse()];
    const backward = await run(listed, { files: { "cases.csv": tableOf(turned(cases)) } });
    expect(forward.rows.filter(isReduced).length).toBeGreaterThan(80);
    expect(turned(timeless(backward.rows))).toEqual(timeless(forward.rows));
  });

  it("stays off where it is forbidden, the mesh is fixed, or the cases are few", async () => {
    const sampling = { latinHypercube: 60 };
    for (const change of [{ reduce: false }, { discretization: { refine: 0 } }, { sampling: { latinHypercube: 12 } }]) {
      const { rows, steps } = await run({ ...WALL, sampling, ...change });
      expect([rows.some(isReduced), steps]).toEqual([false, {}]);
    }
  });

  it("is right where parameters switch abruptly, in a few cases or in half", async () => {
    const { rows } = await run({
      ...WALL,
      sampling: { latinHypercube: 200 },
      physics: {
        type: "heat",
        source: "abs(hot - 301) < 0.02 ? 500 : q",
        conductivity: [1, "abs(q - 2) < 0.012 ? 1e-3 : (h > 2 ? 3 * k : k)"],
      },
    });
    expect(rows.filter(isReduced).length).toBeGreaterThan(100);
    expectExact(rows, ({ k, q, hot, h, length }) => ({
      ...{ hot, h, length, q: Math.abs(hot - 301) < 0.02 ? 500 : q },
      k: Math.abs(q - 2) < 0.012 ? 1e-3 : h > 2 ? 3 * k : k,
    }));
  });

  it("fails the folded shapes and impossible materials among sound ones", async () => {
    const { rows } = await run({
      ...WALL,
      shape: { displacement: { x: "(length - 1) * x", y: "abs(q - 2) < 0.03 ? -1.5 * x * y : 0" } },
      physics: { ...WALL.physics, conductivity: [1, "abs(h - 2) < 0.02 ? -k : k"] },
    });
    const isBad = ({ parameters: { q, h } }) => Math.abs(q - 2) < 0.03 || Math.abs(h - 2) < 0.02;
    expect(rows.filter(isBad).length).toBeGreaterThan(2);
    for (const row of rows.filter(isBad)) expect(row.error).toMatch(/folded|conductivity/);
    expectExact(rows.filter((row) => !isBad(row)));
    expect(rows.filter(isReduced).length).toBeGreaterThan(70);
  });

  it("withdraws the answers that a failed audit puts in doubt", async () => {
    const tamper = (name, audits) => (name === "audit" ? audits.map((audit) => ({ ...audit, gap: 0.2 })) : audits);
    const { rows, steps } = await run(WALL, { tamper });
    expect([rows.some(isReduced), steps.audit > 0]).toEqual([false, true]);
    expectExact(rows);
  });

  it("gives up before any solve on a family that is rough, has a moving jump, or is not linear", async () => {
    const conductivities = ["2 + sin(30 * k * x + 40 * q * y + 50 * h * z)", "x < length / 2 ? 1 : 2", "k + T / 300"];
    for (const conductivity of conductivities) {
      const study = { ...WALL, shape: undefined, physics: { type: "heat", conductivity }, accuracy: 0.2 };
      const stop = new AbortController();
      const { rows, steps } = await run(study, { signal: stop.signal, onRow: () => stop.abort() });
      expect([rows.some(isReduced), steps.sample > 0, steps.snapshot]).toEqual([false, true, undefined]);
    }
  });

  it("follows a source that varies in space, and writes fields", async () => {
    const out = scratchFolder();
    const study = {
      parameters: { a: { from: 1, to: 2 }, k: { from: 1, to: 3 } },
      sampling: { latinHypercube: 64 },
      physics: { type: "heat", conductivity: "k", source: "k * a^2 * sin(a * x)", exact: "sin(a * x)" },
      boundary: [
        { on: LEFT, temperature: 0 },
        { on: RIGHT, temperature: "sin(a)" },
      ],
      output: { report: false },
    };
    const reduced = (await run(study, { out })).rows.filter(isReduced);
    expect(reduced.length).toBeGreaterThan(40);
    for (const row of reduced) expect(row.relativeL2Error).toBeLessThan(row.estimatedError);
    const [{ files, parameters }] = reduced;
    const text = readFileSync(join(out, files[1]), "utf8");
    const last = [...text.matchAll(/<coefs geoDim="1">([^<]*)/g)].at(-1)[1].trim().split(/\s+/).at(-1);
    expect(Number(last)).toBeCloseTo(Math.sin(parameters.a), 3);
  });
});

describe("a reduced model of elasticity", () => {
  it("gives displacements, stresses and reactions within its estimate", async () => {
    const { rows } = await run({
      parameters: {
        young: { from: 1, to: 5 },
        weight: { from: 0, to: 2 },
        pull: { from: 1, to: 2 },
        length: { from: 0.8, to: 1.4 },
      },
      sampling: { latinHypercube: 80 },
      shape: WALL.shape,
      physics: { type: "elasticity", young: [2, "young"], poisson: 0, bodyForce: ["weight", 0, 0] },
      boundary: [
        { on: LEFT, displacement: { x: "0.1 * weight", y: 0, z: 0 } },
        { on: RIGHT, force: ["pull", 0, 0] },
      ],
      measures: WALL.measures,
    });
    expect(rows.filter(isReduced).length).toBeGreaterThan(60);
    for (const row of rows.filter(isReduced)) {
      const { young, weight, pull, length } = row.parameters;
      const stressAt = (share) => pull + weight * length * (1 - share);
      const ratios = [
        row.maxDisplacement / (0.1 * weight + (length / 2) * (stressAt(0.25) / 2 + stressAt(0.75) / young)),
        row.points.inside.stress.xx / stressAt(0.75),
        row.maxVonMises / stressAt(0),
        -row.faces.left.reaction.x / stressAt(0),
      ];
      for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(row.estimatedError);
    }
  });
});

describe("a reduced model of a solid", () => {
  const files = { "bar.stl": stlText(boxSoup([0, 0, 0], [4, 1, 1])) };
  const [ROOT, TIP] = [{ region: "x < 1e-6" }, { region: "x > 4 - 1e-6" }];
  const SOLID = { models: "bar.stl", sampling: { latinHypercube: 60 } };

  it.each([
    ["uniform", "q", 0],
    ["graded", "q * x", 1],
  ])("answers for material and a %s load, with fields", async (_, source, power) => {
    const out = scratchFolder();
    const { rows } = await run(
      {
        ...SOLID,
        parameters: { k: { from: 1, to: 4 }, q: { from: 1, to: 3 }, hot: { from: 300, to: 320 } },
        physics: { type: "heat", conductivity: "k", source },
        boundary: [{ on: ROOT, temperature: "hot" }],
        measures: { probes: { tip: [4, 0.5, 0.5] }, faces: { root: ROOT } },
        output: { report: false },
      },
      { files, out },
    );
    expect(rows.filter(isReduced).length).toBeGreaterThan(50);
    for (const { parameters, probes, faces, maxTemperature, estimatedError, warnings } of rows) {
      const { k, q, hot } = parameters;
      const rise = (q * 4 ** (power + 2)) / (power + 2) / k;
      const flow = (q * 4 ** (power + 1)) / (power + 1);
      for (const ratio of [(probes.tip - hot) / rise, (maxTemperature - hot) / rise, -faces.root.heatFlow / flow])
        expect(Math.abs(ratio - 1)).toBeLessThan(Math.max(estimatedError, 1e-4));
      expect([estimatedError <= 0.01, warnings]).toEqual([true, []]);
    }
    expect(readFileSync(join(out, rows.find(isReduced).files[0]), "latin1")).toContain('Name="temperature"');
  });

  it("answers for stress", async () => {
    const { rows } = await run(
      {
        ...SOLID,
        parameters: { young: { from: 100, to: 500 }, pull: { from: 1, to: 2 }, weight: { from: 0, to: 1 } },
        physics: { type: "elasticity", young: "young", poisson: 0, bodyForce: ["weight", 0, 0] },
        boundary: [
          { on: ROOT, displacement: 0 },
          { on: TIP, force: ["pull", 0, 0] },
        ],
        measures: { probes: { middle: [2, 0.5, 0.5] }, faces: { root: ROOT } },
      },
      { files },
    );
    expect(rows.filter(isReduced).length).toBeGreaterThan(50);
    for (const row of rows.filter(isReduced)) {
      const { young, pull, weight } = row.parameters;
      const ratios = [
        (row.maxDisplacement * young) / (4 * pull + 8 * weight),
        row.points.middle.stress.xx / (pull + 2 * weight),
        -row.faces.root.reaction.x / (pull + 4 * weight),
      ];
      for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(row.estimatedError);
    }
  });
});
