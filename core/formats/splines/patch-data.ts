import { MAX_CONTROL_POINTS, MAX_DEGREE, overLimit } from "../../base/limits.ts";
import type { Triple } from "../../base/triple.ts";
import { basisCount, type KnotVector } from "../../geometry/splines/knots.ts";
import type { Patch } from "../../geometry/splines/model.ts";
import type { Scanner } from "../parsing/scanner.ts";

export const controlPointCount = (axes: KnotVector[]): number =>
  axes.reduce((count, axis) => count * basisCount(axis), 1);

/** The cause to give for a spline that is not a solid in space. */
export function notAVolume(parameters: number, coordinates?: number): string {
  const shape = ["a point", "a curve", "a surface"][parameters] ?? `a spline of ${parameters} parameters`;
  const space = coordinates === undefined ? "" : ` with points in ${coordinates}D`;
  return `this is ${shape}${space}, not a volume in 3D. Give splines with three parameters and three coordinates`;
}

export const readDegree = (scanner: Scanner): number => scanner.integer("the degree", 1, MAX_DEGREE);

export const readPointCount = (scanner: Scanner): number =>
  scanner.integer("the number of control points", 2, MAX_CONTROL_POINTS);

export const readKnots = (scanner: Scanner, degree: number, pointCount: number): KnotVector => ({
  degree,
  knots: scanner.numbers(pointCount + degree + 1, "the knots"),
});

/** Reads `width` numbers for each control point of a patch. */
export function readNet(scanner: Scanner, axes: KnotVector[], width: number): Float64Array {
  const count = controlPointCount(axes);
  if (count > MAX_CONTROL_POINTS) throw scanner.error(overLimit(count, MAX_CONTROL_POINTS, "control points"));
  return scanner.numbers(count * width, "the control points");
}

/** A patch from x, y, z and a weight for each point. `homogeneous` coordinates are multiplied by their weight. */
export function weightedPatch(axes: Triple<KnotVector>, net: Float64Array, form: "homogeneous" | "cartesian"): Patch {
  const weights = new Float64Array(net.length / 4);
  const points = new Float64Array(3 * weights.length);
  for (let point = 0; point < weights.length; point++) {
    weights[point] = net[4 * point + 3];
    const divisor = form === "homogeneous" ? weights[point] : 1;
    for (let c = 0; c < 3; c++) points[3 * point + c] = net[4 * point + c] / divisor;
  }
  return { axes, points, weights };
}
