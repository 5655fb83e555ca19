import fc from "fast-check";
import { expect, test } from "vitest";
import { hollowSphereOctant } from "../../../../core/geometry/shapes/hollow-sphere.ts";
import { determinantAt, evaluatePatch } from "../../../../core/geometry/splines/evaluate.ts";
import { breakpoints, refineKnots } from "../../../../core/geometry/splines/knots.ts";
import type { Patch } from "../../../../core/geometry/splines/model.ts";
import { judgeShape, measurePatch } from "../../../../core/geometry/volumes/check.ts";
import { compositeGaussRule } from "../../../../core/numerics/gauss.ts";
import { reorient } from "../../../support/reorient.ts";
import { brick, mapped, placement, profile, shakenCube, tube } from "../../../support/solids.ts";

const judge = (...patches: Patch[]) => judgeShape(patches.map(measurePatch));
const cube = brick([0, 0, 0]);
/** The same cube, run through at a very uneven pace. */
const rushed = (r: number) => ({ ...cube, weights: Float64Array.of(1, r, r, r * r, 1, r, r, r * r) });
/** x = u² - 2au runs backwards by a² before it turns. */
const turning = (a: number) => profile([0, -a, 1 - 2 * a]);

test.each<[string, Patch, number]>([
  ["the hollow sphere", hollowSphereOctant().patches[0], (Math.PI / 6) * (11 ** 3 - 9 ** 3)],
  ["a solid cylinder", tube(0, 2, 4), 4 * Math.PI],
  ["a thin shell", tube(1, 1.0001, 3), 0.75 * Math.PI * (1.0001 ** 2 - 1)],
  ["extreme weights", rushed(1e4), 1],
  ["a Jacobian that touches zero inside", profile([0, 1, 0, 1]), 1],
  ["a pyramid", mapped(cube, (x, y, z) => [x * (1 - z), y * (1 - z), z]), 1 / 3],
])("the volume of %s is exact in any orientation, unit and position", (_, patch, exact) => {
  const property = fc.property(
    fc.nat(47),
    fc.integer({ min: -9, max: 9 }),
    fc.constantFrom(0, 1e3),
    (turn, power, shift) => {
      const { volume, warnings } = judge(mapped(reorient(patch, turn), placement(turn, 10 ** power, shift)));
      expect(volume / 1000 ** power / exact).toBeCloseTo(1, 7);
      expect(warnings).toEqual([]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 10 });
});

test.each([false, true])("volume and fold agree with dense quadrature (rational: %s)", (rational) => {
  for (let seed = 0; seed < 4; seed++) {
    const patch = shakenCube(seed, 0.15, rational);
    const [u, v, w] = patch.axes.map((axis) => compositeGaussRule(breakpoints(refineKnots(axis, 2)), 6));
    const { jacobians } = evaluatePatch(patch, [u.points, v.points, w.points]);
    let [sample, signed, folded] = [0, 0, 0];
    for (const c of w.weights) {
      for (const b of v.weights) {
        for (const a of u.weights) {
          const part = a * b * c * determinantAt(jacobians, sample++);
          signed += part;
          folded -= Math.min(0, part);
        }
      }
    }
    const { volume, fold } = measurePatch(patch);
    expect(volume).toBeCloseTo(signed, 8);
    expect((fold?.volume ?? 0) / folded).toBeCloseTo(1, 1);
  }
});

test("a mirror image is left-handed", () => {
  expect([cube, reorient(cube, 1)].map((patch) => measurePatch(patch).leftHanded)).toEqual([false, true]);
});

test("a fold is a warning under 1e-4 of the model's volume, and an error above, even between Gauss points", () => {
  for (let turn = 0; turn < 48; turn += 5) {
    expect(judge(reorient(turning(0.009), turn)).warnings).toEqual([
      expect.stringMatching(/patch 0 is folded.* 8\.\de-5 /),
    ]);
    expect(() => judge(cube, reorient(turning(0.016), turn))).toThrow(/patch 1 is folded near \(-0\.000/);
  }
  expect(judge(brick([0, 0, 0], [9, 1, 1]), turning(0.016)).warnings).toHaveLength(1);
  expect(judge(turning(0.0005)).warnings).toHaveLength(1);
});

test("a patch that folds exactly back is folded, not empty", () => {
  expect(() => judge(profile([0, 1, 0]))).toThrow(/folded/);
});

test.each<[number, number, number]>([
  [1, 1, 0],
  [1, 0, 0],
  [0, 0, 0],
])("a patch of %s × %s × %s has no volume", (...size) => {
  expect(() => judge(cube, mapped(brick([0, 0, 0], size, 2), placement(1, 1, 1)))).toThrow(/patch 1 has no volume/);
});

test("sizes and weights beyond double precision are refused", () => {
  expect(() => judge(brick([0, 0, 0], [1e120, 1e120, 1e120]))).toThrow(/too extreme/);
  expect(() => judge(brick([0, 0, 0], [1e200, 1e200, 1e200]))).toThrow(/too extreme/);
  expect(() => judge(rushed(1e150))).toThrow(/too extreme/);
});
