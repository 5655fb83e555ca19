import { seededRandom } from "../../core/base/random.ts";
import type { Triple } from "../../core/base/triple.ts";
import { blockPatch, type PointMap } from "../../core/geometry/shapes/blocks.ts";
import { basisCount, grevillePoints, type KnotVector, uniformKnots } from "../../core/geometry/splines/knots.ts";
import type { Patch } from "../../core/geometry/splines/model.ts";

export const axisOf = (degree: number, ...inner: number[]): KnotVector => ({
  degree,
  knots: Float64Array.from([...Array(degree + 1).fill(0), ...inner, ...Array(degree + 1).fill(1)]),
});

export function brick(low: Triple<number>, size: Triple<number> = [1, 1, 1], degree = 1, elements = 1): Patch {
  return blockPatch([0, 0, 0], degree, elements, (x, y, z) => [
    low[0] + size[0] * x,
    low[1] + size[1] * y,
    low[2] + size[2] * z,
  ]);
}

/** The unit cube on any knots. */
export function cubeOn(axes: Triple<KnotVector>): Patch {
  const [us, vs, ws] = axes.map((axis) => [...grevillePoints(axis)]);
  return { axes, points: Float64Array.from(ws.flatMap((w) => vs.flatMap((v) => us.flatMap((u) => [u, v, w])))) };
}

/** The unit cube, with x given by these control values along u. Its Jacobian is dx/du. */
export function profile(xs: number[]): Patch {
  const cube = cubeOn([axisOf(xs.length - 1), axisOf(1), axisOf(1)]);
  return mapped(cube, (x, y, z) => [xs[Math.round(x * (xs.length - 1))], y, z]);
}

export function mapped(patch: Patch, map: PointMap): Patch {
  const points = patch.points.slice();
  for (let at = 0; at < points.length; at += 3) points.set(map(points[at], points[at + 1], points[at + 2]), at);
  return { ...patch, points };
}

/** A rotation about a skew axis, a shift of `shift` times the unit, and a change of unit. */
export function placement(angle: number, unit: number, shift: number): PointMap {
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  return (x, y, z) => {
    const [p, q] = [c * x - s * y, s * x + c * y];
    return [unit * (p + shift), unit * (c * q - s * z - shift), unit * (s * q + c * z + shift / 3)];
  };
}

const SQUARE = [
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [-1, -1],
  [0, -1],
  [1, -1],
];

/** An exact sector of a tube of height 1 about the z axis: u goes round, v outwards and w up. */
export function tube(inner: number, outer: number, quarters: number, firstQuarter = 0): Patch {
  const joints = Array.from({ length: 2 * quarters - 2 }, (_, i) => ((i >> 1) + 1) / quarters);
  const around = axisOf(2, ...joints);
  const arc = Array.from({ length: basisCount(around) }, (_, i) => SQUARE[(2 * firstQuarter + i) % 8]);
  const net = [0, 1].flatMap((z) =>
    [inner, outer].flatMap((r) => arc.map(([x, y]) => [r * x, r * y, z, x * y ? Math.SQRT1_2 : 1])),
  );
  return {
    axes: [around, uniformKnots(1, 1), uniformKnots(1, 1)],
    points: Float64Array.from(net.flatMap((point) => point.slice(0, 3))),
    weights: Float64Array.from(net, (point) => point[3]),
  };
}

/** A cube of mixed degrees and uneven knots, with its control points and perhaps weights shaken. */
export function shakenCube(seed: number, amount: number, rational: boolean): Patch {
  const random = seededRandom(seed);
  const shake = (x: number) => x + random(-amount, amount);
  const cube = cubeOn([axisOf(3, 0.3, 0.55), axisOf(2, 0.6, 0.6), axisOf(1, 0.4)]);
  const patch = mapped(cube, (x, y, z) => [shake(x), shake(y), shake(z)]);
  return rational
    ? { ...patch, weights: Float64Array.from({ length: patch.points.length / 3 }, () => Math.exp(2 * shake(0))) }
    : patch;
}
