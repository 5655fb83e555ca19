import { expect, test } from "vitest";
import { modes } from "../../../../core/physics/modes/modes.ts";
import { relativeGap } from "../../../support/engine.ts";
import { box, solveSolid, U0 } from "../../../support/mechanics.ts";

const vibrate = (model, problem, settings) =>
  solveSolid(model, { type: "modes", density: 2, boundary: [], ...problem }, settings);

/** In a box with sliding walls, a pressure wave has any wave numbers, and a shear wave needs two that are not zero. */
function boxFrequencies(sides, count, lambda = 1000 * (0.3 / 1.3 / 0.4), mu = 1000 / 2.6) {
  const found = [];
  for (let index = 1; index < 5 ** sides.length; index++) {
    const waves = sides.map((side, axis) => (Math.floor(index / 5 ** axis) % 5) / (2 * side));
    const shears = waves.filter((wave) => wave > 0).length - 1;
    for (const modulus of [lambda + 2 * mu, ...Array(shears).fill(mu)])
      found.push(Math.sqrt(modulus / 2) * Math.hypot(...waves));
  }
  return found.sort((a, b) => a - b).slice(0, count);
}

const worstGap = (values, exact) => Math.max(...exact.map((value, at) => relativeGap(values[at], value)));

test("a cube with sliding walls misses none of its repeated frequencies, which converge at twice the degree", () => {
  const [coarse, fine] = [1, 2].map((refine) => {
    const problem = { count: 8, boundary: [{ faces: [0, 1, 2, 3, 4, 5], symmetry: true }] };
    return worstGap(
      vibrate(box([1, 1, 1]), problem, { degree: 2, refine }).figures.frequencies,
      boxFrequencies([1, 1, 1], 8),
    );
  });
  expect(fine).toBeLessThan(1e-3);
  expect(coarse / fine).toBeGreaterThan(12);
});

test("a planar model has no modes through its thickness", () => {
  const problem = { plane: "strain", thickness: 50, boundary: [{ faces: [0, 1, 2, 3], symmetry: true }] };
  const { frequencies } = vibrate({ ...box([2, 1, 50]), planar: true }, problem, { degree: 4, refine: 3 }).figures;
  expect(worstGap(frequencies, boxFrequencies([2, 1], 6))).toBeLessThan(1e-4);
});

test("a free slender beam in millimetres has Euler and Bernoulli's pairs, and no rigid motions", () => {
  const { figures } = vibrate(
    box([1000, 5, 5], [2, 1, 1]),
    { poisson: 0, count: 4, metres: 1e-3 },
    { degree: 5, refine: 1 },
  );
  const exact = [4.730041, 4.730041, 7.853205, 7.853205].map(
    (root) => (root ** 2 * 0.005 * Math.sqrt(500 / 12)) / (2 * Math.PI),
  );
  expect(figures.rigidMotions).toBe(6);
  expect(worstGap(figures.frequencies, exact)).toBeLessThan(2e-3);
});

test("a partly held body loses only the motions that it has", () => {
  const problem = { poisson: 0, count: 1, boundary: [{ faces: [2, 3, 4, 5], symmetry: true }] };
  const { rigidMotions, frequencies } = vibrate(box([8, 1, 1]), problem, { refine: 2 }).figures;
  expect([rigidMotions, frequencies]).toEqual([1, [expect.closeTo(Math.sqrt(500) / 16, 4)]]);
});

test("mode shapes are kept with a largest displacement of 1", () => {
  const problem = { count: 2, boundary: [{ faces: [U0], displacement: 0 }] };
  const { fields } = vibrate(box([20, 2, 1]), problem, { field: true });
  const tip = (name) => Math.abs(fields[name][0].coefficients.at(-1));
  expect([tip("mode1Z"), tip("mode2Y")]).toEqual([expect.closeTo(1, 1), expect.closeTo(1, 1)]);
  expect(tip("mode1Y") + tip("mode2Z")).toBeLessThan(0.01);
  expect(modes.outputs(problem, 1, Object.keys(fields)).map(({ name }) => name)).toEqual(["mode1", "mode2"]);
});

test("a mesh with too few unknowns says so", () => {
  const problem = { count: 20, boundary: [{ faces: [U0], displacement: 0 }] };
  const { figures, warnings } = vibrate(box([1, 1, 1]), problem, { degree: 1, refine: 0 });
  expect(figures.frequencies).toHaveLength(12);
  expect(warnings).toEqual([expect.stringContaining("only 12 of the 20 modes")]);
});
