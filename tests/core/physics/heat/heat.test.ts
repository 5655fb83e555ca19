import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { blockModel } from "../../../../core/geometry/shapes/blocks.ts";
import { bentBlocks, figuresOf, relativeGap, solveHere, WAVE } from "../../../support/engine.ts";
import { reorient } from "../../../support/reorient.ts";

const cube = (blocks = [1, 1, 1]) => blockModel({ blocks, degree: 1, elements: 1 });
/** The unit cube again, with curved parameter lines inside. */
const swirl = (x, y, z) => [x + 0.4 * x * (1 - x) * y, y + 0.3 * y * (1 - y) * z, z - 0.3 * z * (1 - z) * x];
const swirledCube = () => blockModel({ blocks: [1, 1, 1], degree: 2, elements: 1, map: swirl });
const orderOf = (model, settings, refine) => {
  const [coarse, fine] = [refine, refine + 1].map(
    (times) => figuresOf(model, { ...settings, refine: times }).relativeL2Error,
  );
  return Math.log2(coarse / fine);
};

describe("convergence", () => {
  const cases = ["lookup", "gauss", "bezier"].flatMap((method) => [2, 3, 4].map((degree) => [method, degree]));
  it.each(cases)("%s converges at order p + 1 for p = %d", (method, degree) => {
    const order = orderOf(bentBlocks([1, 2, 1]), { method, degree }, method === "bezier" ? 2 : 3);
    expect(order).toBeGreaterThan(degree + 0.75);
    expect(order).toBeLessThan(degree + 1.6);
  });

  // The derivatives of the wave along x, y and z; sides count u0, u1, v0, v1, w0, w1.
  const slopes = ["2*cos(2*x)*cos(3*y)*exp(z)", "-3*sin(2*x)*sin(3*y)*exp(z)", WAVE];
  const inflow = (face) => `${face % 2 ? 1 : -1}*(${slopes[face >> 1]})`;

  it("holds with fluxes", () => {
    const boundary = [
      { faces: [0], temperature: WAVE },
      ...[1, 2, 3, 4, 5].map((face) => ({ faces: [face], flux: inflow(face) })),
    ];
    expect(orderOf(swirledCube(), { degree: 3, problem: { boundary } }, 3)).toBeGreaterThan(3.8);
  });

  it("holds with a varying convection coefficient on every face, and the energy leaves the faces out", () => {
    const coefficient = "2 + x + y*z";
    const boundary = [0, 1, 2, 3, 4, 5].map((face) => ({
      faces: [face],
      convection: { coefficient, ambient: `${WAVE} + ${inflow(face)}/(${coefficient})` },
    }));
    expect(orderOf(swirledCube(), { degree: 3, problem: { boundary } }, 3)).toBeGreaterThan(3.8);
    const [sin2, sin3] = [0.5 - Math.sin(4) / 8, 0.5 - Math.sin(6) / 12];
    const energy = ((Math.E ** 2 - 1) / 4) * (4 * (1 - sin2) * (1 - sin3) + 9 * sin2 * sin3 + sin2 * (1 - sin3));
    expect(
      relativeGap(figuresOf(swirledCube(), { degree: 4, refine: 3, problem: { boundary } }).energy, energy),
    ).toBeLessThan(1e-7);
  });

  it("holds with a varying conductivity", () => {
    const problem = { conductivity: "1 + x^2", source: `12*(1 + x^2)*${WAVE} - 2*x*${slopes[0]}` };
    expect(orderOf(bentBlocks(), { degree: 3, problem }, 3)).toBeGreaterThan(3.8);
  });
});

describe("exact solutions", () => {
  it("passes heat through two materials and a film in series", () => {
    const boundary = [
      { faces: [0], temperature: 380 },
      { faces: [7], convection: { coefficient: 4, ambient: 300 } },
    ];
    const figures = figuresOf(cube([2, 1, 1]), { problem: { conductivity: [1, 10], source: 0, boundary } });
    const flow = 80 / (0.5 + 0.05 + 0.25);
    expect(figures.maxTemperature).toBeCloseTo(380, 7);
    expect(figures.minTemperature).toBeCloseTo(300 + flow / 4, 7);
    expect(figures.meanTemperature).toBeCloseTo((380 - flow / 4 + 380 - flow * 0.525) / 2, 7);
    expect(figures.energy).toBeCloseTo((flow * flow * 0.55) / 2, 5);
  });

  it("finds the extremes of the field, not of its coefficients", () => {
    const exact = "1 - (x - 0.37)^2 - (y - 0.61)^2 - (z - 0.13)^2";
    const figures = figuresOf(cube(), { refine: 0, problem: { exact, source: 6 } });
    expect(figures.relativeL2Error).toBeLessThan(1e-12);
    expect(figures.maxTemperature).toBeCloseTo(1, 5);
    expect(figures.minTemperature).toBeCloseTo(1 - 0.63 ** 2 - 0.61 ** 2 - 0.87 ** 2, 12);
  });

  it("keeps a body at rest, with no iteration", () => {
    const figures = figuresOf(bentBlocks(), { problem: { exact: 293.15, source: 0 } });
    expect(figures).toMatchObject({ iterations: 0, energy: 0, meanTemperature: 293.15, maxTemperature: 293.15 });
  });

  it("lets the later temperature win on a shared edge, in every patch", () => {
    const boundary = [
      { faces: [8], temperature: 1 },
      { faces: [2], temperature: 5 },
    ];
    const { fields } = solveHere(cube([2, 1, 1]), { refine: 0, field: true, problem: { source: 0, boundary } });
    expect([...fields.temperature[1].coefficients.subarray(0, 3)]).toEqual([5, 1, 1]);
  });

  it.each([1e-6, 1e6])("does not depend on the units (lengths times %d)", (scale) => {
    const settings = { refine: 3, problem: { exact: 0, source: 1 } };
    const model = bentBlocks();
    const scaled = {
      patches: model.patches.map((patch) => ({ ...patch, points: patch.points.map((x) => x * scale) })),
    };
    expect(
      relativeGap(figuresOf(scaled, settings).energy, figuresOf(model, settings).energy * scale ** 5),
    ).toBeLessThan(1e-9);
  });

  it("does not depend on how patches are oriented", () => {
    const model = bentBlocks([2, 2, 1]);
    const reference = figuresOf(model, { degree: 3 });
    const turns = fc.array(fc.integer({ min: 0, max: 47 }), { minLength: 4, maxLength: 4 });
    const property = fc.property(turns, (indices) => {
      const figures = figuresOf(
        { patches: model.patches.map((patch, at) => reorient(patch, indices[at])) },
        { degree: 3 },
      );
      expect(figures.dofs).toBe(reference.dofs);
      expect(relativeGap(figures.energy, reference.energy)).toBeLessThan(1e-9);
      expect(relativeGap(figures.relativeL2Error, reference.relativeL2Error)).toBeLessThan(1e-6);
    });
    fc.assert(property, { seed: 3, numRuns: 20 });
  });
});

describe("problems with no answer", () => {
  const apart = { patches: cube([3, 1, 1]).patches.filter((_, patch) => patch !== 1) };
  const film = (coefficient) => ({ boundary: [{ faces: [0], convection: { coefficient, ambient: 1 } }] });
  it.each([
    [cube(), { problem: { boundary: [{ faces: [0], flux: 1 }] } }, /no unique solution: the body/],
    [cube(), { problem: film(0) }, /no unique solution/],
    [apart, { problem: { boundary: [{ faces: [0], temperature: 1 }] } }, /connected part with patch 1/],
    [cube(), { problem: film("y - 0.5") }, /convection coefficient is -0.\d+ at \(0, /],
    [cube(), { problem: { conductivity: 0 } }, /conductivity is 0, but it must be positive/],
    [cube(), { refine: 3, problem: { conductivity: "x - 0.1" } }, /conductivity is -0.\d+ at/],
    [cube(), { problem: { conductivity: [1, 2] } }, /lists 2 values, but the model has 1/],
    [cube(), { problem: { source: "sqrt(x - 0.5)" } }, /source is NaN at/],
    [bentBlocks(), { maxIterations: 2 }, /did not converge.*after 2 iterations/],
    [bentBlocks(), { tolerance: 1e-30 }, /did not converge.*rounding/],
  ])("are errors (%#)", (model, settings, message) => {
    expect(() => figuresOf(model, settings)).toThrow(message);
  });
});
