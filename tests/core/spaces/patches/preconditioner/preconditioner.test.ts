import { describe, expect, it } from "vitest";
import { blockModel } from "../../../../../core/geometry/shapes/blocks.ts";
import { figure } from "../../../../../core/geometry/shapes/figure.ts";
import { figuresOf } from "../../../../support/engine.ts";

const iterationsOf = (model, settings) => figuresOf(model, { tolerance: 1e-8, ...settings }).iterations;
const heated = (boundary) => ({ source: 1, exact: undefined, boundary });

describe("the preconditioner", () => {
  it("is the exact inverse on a box, with any mix of boundary conditions", () => {
    const box = blockModel({ blocks: [1, 1, 1], degree: 1, elements: 1, map: (x, y, z) => [5 * x, y, 0.1 * z] });
    const boundary = [
      { faces: [0], temperature: "y" },
      { faces: [3, 4], convection: { coefficient: 7, ambient: 1 } },
    ];
    expect(iterationsOf(box, { degree: 3, refine: 3, problem: heated(boundary) })).toBe(1);
  });

  it.each([
    [1, 2],
    [2, 0],
    [2, 3],
    [3, 2],
    [4, 1],
    [5, 0],
  ])("needs at most 25 steps on a figure of degree %d at refine %d", (degree, refine) => {
    expect(
      iterationsOf(figure({ member: 0, degree }), { degree, refine, problem: { exact: undefined } }),
    ).toBeLessThanOrEqual(25);
  });

  it("holds on a long thin core that floats among its neighbours", () => {
    const map = (x, y, z) => [x * (1 + 0.3 * z), y + 0.2 * x, 40 * z];
    const bundle = blockModel({ blocks: [3, 3, 1], degree: 2, elements: 1, map });
    expect(
      iterationsOf(bundle, { refine: 3, problem: (faces) => heated([{ faces, temperature: 0 }]) }),
    ).toBeLessThanOrEqual(25);
  });

  it("holds across a millionfold jump in conductivity", () => {
    const model = blockModel({ blocks: [4, 2, 1], degree: 1, elements: 1 });
    const problem = {
      ...heated([{ faces: [0], temperature: 0 }]),
      conductivity: [1e3, 1e3, 1e-3, 1e-3, 1e3, 1e-3, 1e-3, 1e-3],
    };
    expect(iterationsOf(model, { refine: 2, problem })).toBeLessThanOrEqual(30);
  });

  it("does not slow down along a chain of patches", () => {
    const chain = (length) =>
      blockModel({ blocks: [length, 1, 1], degree: 1, elements: 1, map: (x, y, z) => [length * x, y, z] });
    const problem = heated([{ faces: [0], temperature: "y*z" }]);
    expect(iterationsOf(chain(60), { problem })).toBeLessThanOrEqual(iterationsOf(chain(6), { problem }) + 5);
  });
});
