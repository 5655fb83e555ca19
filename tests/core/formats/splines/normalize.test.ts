import { expect, test } from "vitest";
import { normalizeModel } from "../../../../core/formats/splines/normalize.ts";
import { evaluatePatch } from "../../../../core/geometry/splines/evaluate.ts";
import { uniformKnots } from "../../../../core/geometry/splines/knots.ts";
import type { Patch } from "../../../../core/geometry/splines/model.ts";

/** A bar whose control points lie at `xs` along u. */
function bar(degree: number, knots: number[], xs: number[]): Patch {
  const points = [0, 1].flatMap((z) => [0, 1].flatMap((y) => xs.flatMap((x) => [x, y, z])));
  const line = uniformKnots(1, 1);
  return { axes: [{ degree, knots: Float64Array.from(knots) }, line, line], points: Float64Array.from(points) };
}

const normalized = (patch: Patch) => normalizeModel({ patches: [patch] }).patches[0];

test("moves knots to [0, 1], and drops weights that are all equal", () => {
  const patch = normalized({ ...bar(1, [-2, -2, -1, 2, 2], [0, 1, 2]), weights: new Float64Array(12).fill(3) });
  expect(patch).toEqual(bar(1, [0, 0, 0.25, 1, 1], [0, 1, 2]));
});

test("clamps open knots without changing the shape", () => {
  // The blossom of t² gives its control points. The domain is [2, 4].
  const patch = normalized(bar(2, [0, 1, 2, 3, 4, 5, 6], [2, 6, 12, 20]));
  expect([...patch.axes[0].knots]).toEqual([0, 0, 0, 0.5, 1, 1, 1]);
  for (const u of [0, 0.3, 0.8, 1]) {
    expect(evaluatePatch(patch, [[u], [0], [0]]).points[0]).toBeCloseTo((2 + 2 * u) ** 2, 12);
  }
});

test("joins pieces that touch at a full knot, and refuses those that do not", () => {
  const knots = [0, 0, 0.5, 0.5, 1, 1];
  expect(normalized(bar(1, knots, [0, 1, 1, 3]))).toEqual(bar(1, [0, 0, 0.5, 1, 1], [0, 1, 3]));
  expect(() => normalized(bar(1, knots, [0, 1, 2, 3]))).toThrow(/patch 0, direction u: .*not continuous/);
});

test("refuses faces that the model does not have", () => {
  const patches = [bar(1, [0, 0, 1, 1], [0, 1])];
  expect(() => normalizeModel({ patches, labels: [{ name: "top", faces: [6] }] })).toThrow(/"top" names face 6/);
  expect(() => normalizeModel({ patches, declaredInterfaces: [[2, 2]] })).toThrow(/to itself/);
});
