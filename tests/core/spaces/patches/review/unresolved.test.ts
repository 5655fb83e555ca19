import { describe, expect, it } from "vitest";
import { onFixedMesh } from "../../../../support/control.ts";
import { box } from "../../../../support/known/boxes.ts";

const [base, top] = ["w0", "w1"].map((side) => ({ patch: 0, side }));
const solve = (physics, ...boundary) =>
  onFixedMesh(box([1, 1, 1]), {
    physics,
    boundary: [{ on: base, temperature: 0 }, ...boundary],
    discretization: { refine: 2 },
  });

describe("a mesh that the study fixes", () => {
  it.each([
    [{}, { flux: "abs(x - 0.37) < 0.01 and abs(y - 0.61) < 0.01 ? 2500 : 0" }, /flux jumps.*take in about 0% of it/],
    [{ conductivity: "z < 0.43 ? 1 : 200" }, { flux: 1 }, /conductivity jumps inside elements near \(.*0\.43\)/],
    [{ source: "exp(-((x - 0.4) / 0.02)^2)" }, { flux: 1 }, /source varies too sharply/],
    [{}, { on: { region: "z > 0.999 and x < 0.4" }, temperature: 1 }, /region with a fixed temperature.*only roughly/],
  ])("is kept, with a warning, under %j and %j", (physics, load, message) => {
    const { figures, warnings } = solve(physics, { on: top, ...load });
    expect(warnings[0]).toMatch(message);
    expect(figures.dofs).toBe(6 ** 3);
    expect(figures.estimatedError).toBeUndefined();
  });

  it.each([
    [{ source: "sin(3*x) * z", conductivity: "1 + x*y" }, { flux: "x" }],
    [{}, { flux: "x < 0.5 ? 1 : 0" }],
    [{ conductivity: "z < 2 ? 1 : 200" }, { flux: 1 }],
  ])("gets none under %j and %j", (physics, load) => {
    expect(solve(physics, { on: top, ...load }).warnings).toEqual([]);
  });
});
