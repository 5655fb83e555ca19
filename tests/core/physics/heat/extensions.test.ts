import { describe, expect, it } from "vitest";
import { blockModel } from "../../../../core/geometry/shapes/blocks.ts";
import { solveHere } from "../../../support/engine.ts";

const SIGMA = 5.670374419e-8;
const [LEFT, RIGHT] = [0, 1];
const box = (x = 1, y = 1, z = 1, elements = 1) =>
  blockModel({ blocks: [1, 1, 1], degree: 1, elements, map: (u, v, w) => [x * u, y * v, z * w] });
const measures = {
  probes: [{ name: "middle", patch: 0, at: [0.5, 0.5, 0.5] }],
  faces: [LEFT, RIGHT].map((face) => ({ name: ["left", "right"][face], faces: [face] })),
};
const solve = (model, problem, settings = {}) =>
  solveHere(model, { refine: 2, problem: { source: 0, exact: undefined, measures, ...problem }, ...settings });

describe("loads and materials as engineers state them", () => {
  it("delivers a power whatever the unit of length, and adds the flows of one entry", () => {
    for (const metres of [1, 0.001, 0.0254]) {
      const { figures } = solve(box(0.1 / metres, 0.02 / metres, 0.01 / metres), {
        ...{ metres, conductivity: undefined, material: "aluminium-6061" },
        boundary: [
          { faces: [LEFT], convection: { coefficient: 1000, ambient: 20 } },
          { faces: [RIGHT], power: 3, flux: 10_000 },
        ],
      });
      expect(figures.faces.right.heatFlow).toBeCloseTo(5, 9);
      expect(figures.minTemperature).toBeCloseTo(45, 6);
      expect(figures.maxTemperature).toBeCloseTo(45 + (5 * 0.1) / (167 * 2e-4), 6);
      expect(figures.points.middle.temperature).toBe(figures.probes.middle);
    }
  });

  it("conducts by direction on a sheared block", () => {
    const sheared = blockModel({
      blocks: [1, 1, 1],
      degree: 1,
      elements: 1,
      map: (u, v, w) => [u + 0.3 * v, v, w + 0.2 * u],
    });
    const exact = "x^2 - 3*y^2 + z^2/2";
    const boundary = [{ faces: [0, 1, 2, 3, 4, 5], temperature: exact }];
    const { figures } = solve(sheared, { conductivity: { x: 4, y: 2, z: 4 }, exact, boundary });
    expect(figures.relativeL2Error).toBeLessThan(1e-8);
  });

  it("warns of a temperature that the conditions rule out", () => {
    const boundary = [
      { faces: [LEFT], temperature: 90 },
      { faces: [1, 2, 3, 4, 5], convection: { coefficient: 15, ambient: 25 } },
    ];
    const { warnings } = solve(box(0.3, 0.02, 0.01), { conductivity: 0.3, boundary }, { refine: 1 });
    expect(warnings.join()).toMatch(/none below 25: the mesh is too coarse/);
  });
});

describe("nonlinear heat", () => {
  it("converges to Kirchhoff's solution for a conductivity that grows with T", () => {
    const problem = {
      conductivity: "1 + T",
      exact: "sqrt(1 + 8*x) - 1",
      boundary: [
        { faces: [LEFT], temperature: 0 },
        { faces: [RIGHT], temperature: 2 },
      ],
    };
    const [coarse, fine] = [2, 3].map((refine) => solve(box(), problem, { refine }).figures);
    expect(coarse.relativeL2Error / fine.relativeL2Error).toBeGreaterThan(4);
    expect(fine.faces.right.heatFlow).toBeCloseTo(4, 4);
  });

  it.each([
    ["K", 0],
    ["C", 273.15],
  ])("radiates a given power to cold space, in %s", (temperatureUnit, zero) => {
    const boundary = [
      { faces: [LEFT], power: 5000 },
      { faces: [RIGHT], radiation: { emissivity: 0.8, ambient: 3 - zero } },
    ];
    const { figures } = solve(box(), { conductivity: 50, temperatureUnit, boundary }, { refine: 0 });
    expect(figures.minTemperature + zero).toBeCloseTo((5000 / (0.8 * SIGMA) + 81) ** 0.25, 5);
    expect(figures.faces.right.heatFlow).toBeCloseTo(-5000, 3);
  });
});

describe("transient heat", () => {
  const material = { density: 2, specificHeat: 0.5 };

  it("meets the accuracy on a decaying wave, at the end and all through its history", () => {
    const boundary = [{ faces: [LEFT, RIGHT], temperature: 0 }];
    const problem = { ...material, initial: "sin(pi*x)", time: { end: 0.1 }, boundary };
    const { figures, series } = solve(box(), problem, { degree: 3, accuracy: 1e-3, field: true });
    const { time, probes } = figures.history;
    expect(time).toHaveLength(11);
    expect(series).toHaveLength(10);
    for (const [at, t] of time.entries())
      expect(Math.abs(probes.middle[at] - Math.exp(-(Math.PI ** 2) * t))).toBeLessThan(1e-3);
    const peak = Math.exp(-0.1 * Math.PI ** 2);
    expect(figures.faces.left.heatFlow / (-Math.PI * peak)).toBeCloseTo(1, 2);
    expect(figures.energy / ((Math.PI * peak) / 2) ** 2).toBeCloseTo(1, 2);
    expect(Math.abs(figures.balance.imbalance)).toBeLessThan(1e-6);
  });

  it("does not step over a short pulse", () => {
    const boundary = [{ faces: [LEFT], power: "3.3 < t < 3.5 ? 50 : 0" }];
    const { figures } = solve(box(), { ...material, initial: 20, time: { end: 10 }, boundary }, { refine: 1 });
    expect(Math.abs(figures.meanTemperature - 30)).toBeLessThan(0.1);
  });

  it("cools a lumped body by radiation as the closed form says", () => {
    const boundary = [{ faces: [LEFT], radiation: { emissivity: 1, ambient: 0 } }];
    const problem = { density: 1e3, specificHeat: 1, conductivity: 1e7, initial: 1000, temperatureUnit: "K", boundary };
    const { figures } = solve(box(), { ...problem, time: { end: 20, outputs: 4 } }, { refine: 0 });
    expect(Math.abs(figures.meanTemperature - (1e-9 + 3 * SIGMA * 0.02) ** (-1 / 3))).toBeLessThan(1);
  });

  it("lets a parameter called t hide the time", () => {
    const problem = { ...material, initial: 0, source: "t", parameters: { t: 3 }, time: { end: 2 }, boundary: [] };
    expect(solve(box(), problem, { refine: 0 }).figures.meanTemperature).toBeCloseTo(6, 8);
  });
});
