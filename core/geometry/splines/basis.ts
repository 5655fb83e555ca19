import { basisCount, type KnotVector } from "./knots.ts";

/** The `degree + 1` basis functions that are alive at each of a list of points. */
export interface BasisSamples {
  /** Functions a point: `degree + 1`. */
  width: number;
  /** For each point, the index of its first function. */
  first: Int32Array;
  /** `width` numbers a point. */
  values: Float64Array;
  slopes: Float64Array;
}

/** The first function alive at `t`. A knot belongs to the element on its right, and 1 to the last. */
export function firstFunctionAt(axis: KnotVector, t: number): number {
  let low = axis.degree;
  let high = basisCount(axis) - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (axis.knots[middle] <= t) low = middle;
    else high = middle - 1;
  }
  return low - axis.degree;
}

/** Values and first derivatives by the Cox-de Boor recurrence. `room` is an earlier result of the same size. */
export function sampleBasis(axis: KnotVector, points: ArrayLike<number>, room?: BasisSamples): BasisSamples {
  const { degree, knots } = axis;
  const width = degree + 1;
  const first = room?.first ?? new Int32Array(points.length);
  const values = room?.values ?? new Float64Array(points.length * width);
  const slopes = room?.slopes ?? new Float64Array(points.length * width);
  for (let point = 0; point < points.length; point++) {
    const t = points[point];
    const row = point * width;
    first[point] = firstFunctionAt(axis, t);
    const span = first[point] + degree;
    values[row] = 1;
    for (let order = 1; order <= degree; order++) {
      let carriedValue = 0;
      let carriedSlope = 0;
      for (let k = 0; k < order; k++) {
        const start = knots[span + k + 1 - order];
        const end = knots[span + k + 1];
        const share = values[row + k] / (end - start);
        values[row + k] = carriedValue + (end - t) * share;
        slopes[row + k] = carriedSlope - order * share;
        carriedValue = (t - start) * share;
        carriedSlope = order * share;
      }
      values[row + order] = carriedValue;
      slopes[row + order] = carriedSlope;
    }
  }
  return room ?? { width, first, values, slopes };
}
