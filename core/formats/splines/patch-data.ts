import { InputError } from "../../base/errors.ts";
import { MAX_CONTROL_POINTS, MAX_DEGREE, overLimit } from "../../base/limits.ts";
import { basisCount, type KnotVector } from "../../geometry/splines/knots.ts";
import type { Patch } from "../../geometry/splines/model.ts";
import type { Scanner } from "../parsing/scanner.ts";

/** A patch as a file has it: a volume, or a surface with two axes. Its points have three coordinates. */
export type Net = Omit<Patch, "axes"> & { axes: KnotVector[] };

/** Whether a spline is a volume, or a surface that may be a planar model. */
export const isDomain = (parameters: number, coordinates: number): boolean =>
  (parameters === 2 && coordinates === 2) || ([2, 3].includes(parameters) && coordinates === 3);

export const controlPointCount = (axes: KnotVector[]): number =>
  axes.reduce((count, axis) => count * basisCount(axis), 1);

/** The cause to give for a spline that is not a solid in space. */
export function notAVolume(parameters: number, coordinates?: number): string {
  const shape = ["a point", "a curve", "a surface"][parameters] ?? `a spline of ${parameters} parameters`;
  const space = coordinates === undefined ? "" : ` with points in ${coordinates}D`;
  return `this is ${shape}${space}, not a volume in 3D. Give splines with three parameters and three coordinates, or two of each for a planar model`;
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

/**
 * A net from the coordinates and then the weight of each point. `homogeneous` coordinates are multiplied by their
 * weight.
 */
export function weightedPatch<Axes extends KnotVector[]>(
  axes: Axes,
  net: Float64Array,
  form: "homogeneous" | "cartesian",
  coordinates = 3,
): Net & { axes: Axes } {
  const width = coordinates + 1;
  const weights = new Float64Array(net.length / width);
  const points = new Float64Array(3 * weights.length);
  for (let point = 0; point < weights.length; point++) {
    weights[point] = net[width * point + coordinates];
    const divisor = form === "homogeneous" ? weights[point] : 1;
    for (let c = 0; c < coordinates; c++) points[3 * point + c] = net[width * point + c] / divisor;
  }
  return { axes, points, weights };
}

/** Points with three coordinates each, from points with two or three. */
export function inSpace(points: Float64Array, coordinates: number): Float64Array {
  if (coordinates !== 2) return points;
  return new Float64Array(points.length + (points.length >> 1)).map((_, at) =>
    at % 3 === 2 ? 0 : points[at - Math.floor(at / 3)],
  );
}

export function firstNonFinite(values: Float64Array): number {
  for (let index = 0; index < values.length; index++) if (!Number.isFinite(values[index])) return index;
  return -1;
}

export function checkNet({ axes, points, weights }: Net, place: string): void {
  const fail = (cause: string): InputError => new InputError(`${place}: ${cause}`);
  const count = controlPointCount(axes);
  const wanted = `the knots and degrees call for ${axes.map(basisCount).join(" × ")} = ${count} control points`;
  if (points.length !== 3 * count) {
    const found = points.length % 3 === 0 ? points.length / 3 : `${points.length} coordinates`;
    throw fail(`${wanted}, but there are ${found}`);
  }
  if (weights) {
    if (weights.length !== count) throw fail(`${wanted}, but there are ${weights.length} weights`);
    const bad = weights.findIndex((weight) => !(weight > 0 && Number.isFinite(weight)));
    if (bad >= 0)
      throw fail(`control point ${bad} has the weight ${weights[bad]}. Weights must be positive and finite`);
  }
  const bad = firstNonFinite(points);
  if (bad >= 0) throw fail(`control point ${Math.floor(bad / 3)} has a coordinate that is not a finite number`);
}
