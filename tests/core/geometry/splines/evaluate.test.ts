import { expect, test } from "vitest";
import { evaluatePatch, evaluateScalar } from "../../../../core/geometry/splines/evaluate.ts";
import { basisCount } from "../../../../core/geometry/splines/knots.ts";
import type { Patch } from "../../../../core/geometry/splines/model.ts";
import { facePatch } from "../../../../core/geometry/splines/net.ts";
import { closestPoint, surfaceAt } from "../../../../core/geometry/volumes/face-points.ts";
import { shakenCube, tube } from "../../../support/solids.ts";

function plainBasis(knots: Float64Array, i: number, degree: number, t: number): number {
  if (degree === 0) return knots[i] <= t && t < knots[i + 1] ? 1 : 0;
  const ramp = (j: number) => (knots[j + degree] > knots[j] ? (t - knots[j]) / (knots[j + degree] - knots[j]) : 0);
  return ramp(i) * plainBasis(knots, i, degree - 1, t) + (1 - ramp(i + 1)) * plainBasis(knots, i + 1, degree - 1, t);
}

function plainPoint({ axes, points, weights }: Patch, at: number[]) {
  const [us, vs, ws] = axes.map((axis, a) =>
    Array.from({ length: basisCount(axis) }, (_, i) => plainBasis(axis.knots, i, axis.degree, at[a])),
  );
  const shares = ws.flatMap((w) => vs.flatMap((v) => us.map((u) => u * v * w))).map((b, i) => b * (weights?.[i] ?? 1));
  return [0, 1, 2].map(
    (c) => shares.reduce((sum, b, i) => sum + b * points[3 * i + c], 0) / shares.reduce((a, b) => a + b),
  );
}

const near = (values: number[], digits: number) => values.map((value) => expect.closeTo(value, digits));

test.each([false, true])("points and derivatives equal the plain sum (rational: %s)", (rational) => {
  const patch = shakenCube(1, 0.1, rational);
  const [us, vs, ws] = [
    [0.9, 0.35, 0.6],
    [0.7, 0.95],
    [0.1, 0.8],
  ];
  const { points, jacobians } = evaluatePatch(patch, [us, vs, ws]);
  const samples = ws.flatMap((w) => vs.flatMap((v) => us.map((u) => [u, v, w])));
  expect([...points]).toEqual(
    near(
      samples.flatMap((at) => plainPoint(patch, at)),
      13,
    ),
  );
  const slope = (at: number[], axis: number) => {
    const [before, after] = [-1e-6, 1e-6].map((step) => plainPoint(patch, at.with(axis, at[axis] + step)));
    return after.map((x, c) => (x - before[c]) / 2e-6);
  };
  expect([...jacobians]).toEqual(
    near(
      samples.flatMap((at) => [0, 1, 2].flatMap((axis) => slope(at, axis))),
      7,
    ),
  );
});

test("a scalar spline evaluates like one coordinate of a patch", () => {
  const patch = shakenCube(2, 0.1, false);
  const ys = (xyz: Float64Array) => xyz.filter((_, index) => index % 3 === 1);
  const { points, jacobians } = evaluatePatch(patch, [[0, 1], [0.6], [0.2, 1]]);
  const scalar = evaluateScalar({ axes: patch.axes, coefficients: ys(patch.points) }, [[0, 1], [0.6], [0.2, 1]]);
  expect(scalar).toEqual({ values: ys(points), gradients: ys(jacobians) });
});

test("a face evaluates like its patch", () => {
  const patch = shakenCube(3, 0.1, true);
  const { points, jacobians } = evaluatePatch(patch, [[0.2], [1], [0.7]]);
  const { point, alongS, alongT } = surfaceAt(facePatch(patch, 3), 0.2, 0.7);
  expect([...point, ...alongS, ...alongT]).toEqual(
    near([...points, ...jacobians.slice(0, 3), ...jacobians.slice(6)], 12),
  );
});

test.each([0.1, -0.1, 2, 4])("the closest point of a closed cylinder is found at angle %s", (angle) => {
  const { point } = closestPoint(facePatch(tube(1, 2, 4), 3), [2.001 * Math.cos(angle), 2.001 * Math.sin(angle), 0.3]);
  expect(point).toEqual(near([2 * Math.cos(angle), 2 * Math.sin(angle), 0.3], 3));
});
