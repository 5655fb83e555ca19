import { expect, test } from "vitest";
import { mapTriple } from "../../../../core/base/triple.ts";
import { hollowSphereOctant } from "../../../../core/geometry/shapes/hollow-sphere.ts";
import { determinantAt, evaluatePatch, type Grid } from "../../../../core/geometry/splines/evaluate.ts";
import type { Patch } from "../../../../core/geometry/splines/model.ts";
import { certifyPatch } from "../../../../core/geometry/volumes/certify.ts";
import { reorient } from "../../../support/reorient.ts";
import { brick, mapped, placement, profile, shakenCube, tube } from "../../../support/solids.ts";

function leastJacobian(patch: Patch, grid: Grid) {
  const { jacobians } = evaluatePatch(patch, grid);
  let least = Infinity;
  for (let sample = 0; 9 * sample < jacobians.length; sample++)
    least = Math.min(least, determinantAt(jacobians, sample));
  return least;
}

test("a tube is certified in every orientation, half of them left-handed", () => {
  const results = Array.from({ length: 48 }, (_, turn) =>
    certifyPatch(mapped(reorient(tube(1, 2, 4), turn), placement(turn, 1e-6, 1e3))),
  );
  for (const result of results)
    expect(result).toMatchObject({ certified: true, minScaledJacobian: expect.closeTo(1, 9) });
  expect(results.filter(({ sign }) => sign < 0)).toHaveLength(24);
});

test("the scaled Jacobian of a sheared box is the sine of its angle", () => {
  expect(certifyPatch(mapped(brick([0, 0, 0]), (x, y, z) => [x + y, y, 5 * z])).minScaledJacobian).toBeCloseTo(
    Math.SQRT1_2,
    12,
  );
});

test("halving tells a narrow pass from a narrow fold that no sample meets", () => {
  // dx/du = 3 ((u - 0.4)² + margin), whose middle Bernstein coefficient is negative.
  const dipping = (margin: number) => profile([0, 0.16 + margin, -0.08 + 2 * margin, 0.28 + 3 * margin]);
  expect(certifyPatch(dipping(1e-6)).certified).toBe(true);
  const folded = certifyPatch(dipping(-1e-6));
  expect(folded).toMatchObject({ certified: false, parameter: { 0: expect.closeTo(0.4, 2) } });
  expect(folded.minScaledJacobian).toBeCloseTo(1);
});

test("a collapsed face is not certified, and is named", () => {
  expect(certifyPatch(hollowSphereOctant().patches[0])).toMatchObject({
    certified: false,
    minScaledJacobian: 0,
    parameter: { 1: 1 },
    place: { 0: 0, 1: 0 },
  });
});

test.each([false, true])("certificates and failures are both true of shaken cubes (rational: %s)", (rational) => {
  const dense = Array.from({ length: 21 }, (_, i) => i / 20);
  const verdicts = Array.from({ length: 60 }, (_, seed) => {
    const patch = shakenCube(seed, seed / 600, rational);
    const result = certifyPatch(patch);
    // The Jacobian jumps at a knot, so a failure is looked for on both sides of its parameter.
    const sides = (t: number) => [Math.max(0, t - 1e-12), t];
    if (result.certified) expect(leastJacobian(patch, [dense, dense, dense])).toBeGreaterThan(0);
    else expect(leastJacobian(patch, mapTriple(result.parameter, sides))).toBeLessThan(1e-9);
    return result.certified;
  });
  expect(new Set(verdicts)).toEqual(new Set([true, false]));
});
