import { describe, expect, it } from "vitest";
import { readSolid } from "../../../../core/formats/solids/read-solid.ts";
import { writeStep } from "../../../../core/formats/solids/step-writer.ts";
import { relativeGap } from "../../../support/engine.ts";
import { solveImmersed } from "../../../support/immersed.ts";
import { ballSoup, block, boxSoup, mappedSoup, revolved } from "../../../support/meshes.ts";

const at = (region: string) => ({ region });
const bar = boxSoup([0, 0, 0], [4, 1, 1]);
const [LEFT, RIGHT] = [at("x < 1e-6"), at("x > 4 - 1e-6")];
const egg = mappedSoup(ballSoup(), (x, y, z) => [1.3 * x + 0.2 * y, y, 0.8 * z + 0.1 * x]);
const elastic = { type: "elasticity", young: 1000, poisson: 0.3 };
const pair = async () =>
  (await readSolid(Buffer.from(writeStep([block("a", [0, 0, 0], [1.5, 1, 1]), block("b", [1.5, 0, 0], [4, 1, 1])]))))
    .solid;

describe("heat", () => {
  const quadratic = "x^2 + 2*y*z - 3*z^2 + x";
  const held = (exact, source) => ({
    physics: { type: "heat", exact, source },
    boundary: [{ on: "all", temperature: exact }],
  });

  it("finds a quadratic exactly on a curved solid", async () => {
    const row = await solveImmersed(egg, {
      ...held(quadratic, 4),
      refine: 0,
      measures: { probes: { p: [0.3, 0.2, -0.1] } },
    });
    expect(row.relativeL2Error).toBeLessThan(1e-4);
    expect(row.probes.p).toBeCloseTo(0.32, 5);
  });

  it("converges at third order under `refine`", async () => {
    const wave = held("sin(2*x)*cos(3*y)*exp(z)", "12*sin(2*x)*cos(3*y)*exp(z)");
    const [coarse, fine] = [
      await solveImmersed(egg, { ...wave, refine: 0 }),
      await solveImmersed(egg, { ...wave, refine: 1 }),
    ];
    expect(coarse.relativeL2Error / fine.relativeL2Error).toBeGreaterThan(6.5);
    expect(fine.estimatedError).toBeUndefined();
  });

  it("meets the flow through a tube's wall, and balances it", async () => {
    const tube = revolved(
      [
        [1, 0],
        [2, 0],
        [2, 1],
        [1, 1],
      ],
      48,
    ).flat();
    const [inner, outer] = [at("x^2 + y^2 < 1.0001 "), at("x^2 + y^2 > 3.98")];
    const row = await solveImmersed(tube, {
      boundary: [
        { on: inner, temperature: 1 },
        { on: outer, temperature: 0 },
      ],
      measures: { faces: { inner, outer } },
    });
    expect(relativeGap(row.faces.inner.heatFlow, (2 * Math.PI) / Math.LN2)).toBeLessThan(0.01);
    expect(row.faces.inner.heatFlow + row.faces.outer.heatFlow).toBeCloseTo(0, 4);
    expect(row.warnings).toEqual([]);
  });

  it("follows a slab's cooling", async () => {
    const row = await solveImmersed(bar, {
      physics: { type: "heat", density: 1, specificHeat: 1, initial: "sin(pi*x/4)" },
      time: { end: 1 },
      boundary: [LEFT, RIGHT].map((on) => ({ on, temperature: 0 })),
    });
    expect(relativeGap(row.maxTemperature, Math.exp(-((Math.PI / 4) ** 2)))).toBeLessThan(0.01);
  });

  it("radiates what it is given", async () => {
    const row = await solveImmersed(bar, {
      units: { length: "m", temperature: "K" },
      physics: { type: "heat", conductivity: 20 },
      boundary: [
        { on: LEFT, power: 1000 },
        { on: RIGHT, radiation: { emissivity: 0.5, ambient: 300 } },
      ],
    });
    const cool = (1000 / (0.5 * 5.670374e-8) + 300 ** 4) ** 0.25;
    expect(row.minTemperature).toBeCloseTo(cool, 0);
    expect(row.maxTemperature).toBeCloseTo(cool + 200, 0);
  });

  it("takes a conductivity that depends on temperature", async () => {
    const row = await solveImmersed(bar, {
      physics: { type: "heat", conductivity: "1 + T" },
      boundary: [
        { on: LEFT, temperature: 0 },
        { on: RIGHT, temperature: 2 },
      ],
      measures: { probes: { middle: [2, 0.5, 0.5] } },
    });
    expect(row.probes.middle).toBeCloseTo(Math.sqrt(5) - 1, 2);
  });

  it.each([0, 0.5])("passes heat between two solids with a contact resistance of %d", async (resistance) => {
    const row = await solveImmersed(await pair(), {
      physics: {
        type: "heat",
        conductivity: [1, 5],
        ...(resistance && { contacts: [{ between: [0, 1], resistance }] }),
      },
      boundary: [
        { on: LEFT, flux: 1 },
        { on: RIGHT, temperature: 0 },
      ],
    });
    expect(relativeGap(row.maxTemperature, 2 + resistance)).toBeLessThan(1e-3);
  });
});

describe("elasticity", () => {
  const planes = ["x", "y", "z"].map((axis) => ({ on: at(`${axis} < 1e-3`), symmetry: true }));

  it("finds a uniform stress exactly, with its reaction", async () => {
    const row = await solveImmersed(bar, {
      physics: elastic,
      boundary: [...planes, { on: RIGHT, force: [10, 0, 0] }],
      measures: { probes: { p: [4, 1, 1] }, faces: { root: LEFT } },
    });
    expect(row.points.p.displacement.x).toBeCloseTo(0.04, 5);
    expect(row.points.p.displacement.y).toBeCloseTo(-0.003, 5);
    expect(row.maxVonMises).toBeCloseTo(10, 1);
    expect(row.faces.root.reaction.x).toBeCloseTo(-10, 1);
  });

  it("bends a thin strip as a beam", async () => {
    const row = await solveImmersed(boxSoup([0, 0, 0], [4, 0.4, 0.02]), {
      physics: { ...elastic, poisson: 0 },
      boundary: [
        { on: LEFT, displacement: 0 },
        { on: RIGHT, force: [0, 0, 1e-6] },
      ],
    });
    expect(relativeGap(row.maxDisplacement, (4e-6 * 4 ** 3) / (1000 * 0.4 * 0.02 ** 3))).toBeLessThan(0.01);
  });

  it("pulls on two bonded materials", async () => {
    const row = await solveImmersed(await pair(), {
      physics: { type: "elasticity", young: [1000, 5000], poisson: 0 },
      boundary: [
        { on: LEFT, displacement: 0 },
        { on: RIGHT, pressure: -1 },
      ],
    });
    expect(relativeGap(row.maxDisplacement, 0.002)).toBeLessThan(1e-3);
  });

  it("stresses a heated bar between two walls", async () => {
    const row = await solveImmersed(bar, {
      physics: { ...elastic, type: "thermoelasticity", expansion: 1e-3 },
      boundary: [{ on: "all", temperature: 50 }, ...planes, { on: RIGHT, symmetry: true }],
      measures: { probes: { p: [2, 0.5, 0.5] }, faces: { wall: RIGHT } },
    });
    expect(row.points.p.stress.xx).toBeCloseTo(-50, 2);
    expect(row.faces.wall.reaction.x).toBeCloseTo(-50, 2);
    expect(row.energy).toBeCloseTo(5, 3);
    expect(row.warnings).toEqual([]);
  });

  it("finds a cantilever's two equal lowest frequencies", async () => {
    const row = await solveImmersed(boxSoup([0, 0, 0], [4, 0.1, 0.1]), {
      physics: { type: "modes", young: 1e6, poisson: 0, density: 1, count: 2 },
      boundary: [{ on: LEFT, displacement: 0 }],
    });
    const beam = ((1.875104 ** 2 / (2 * Math.PI)) * Math.sqrt((1e6 * 0.01) / 12)) / 16;
    for (const frequency of row.frequencies) expect(relativeGap(frequency, beam)).toBeLessThan(0.01);
    expect(row.frequencies).toHaveLength(2);
  });

  it("refuses a body that can slide", async () => {
    const setup = { physics: elastic, boundary: [planes[0], { on: RIGHT, pressure: 1 }] };
    await expect(solveImmersed(bar, setup)).rejects.toThrow(/free/);
  });
});
