import { mapTriple, type Triple } from "../../base/triple.ts";
import { type Box, boundingBox, centreOf, diagonalOf } from "../primitives/box.ts";
import { type Bernstein, forLines } from "../splines/bernstein.ts";
import { basisCount, type KnotVector, uniformKnots } from "../splines/knots.ts";
import type { Patch } from "../splines/model.ts";
import { netCounts, netStrides } from "../splines/net.ts";

/** An element of a patch, named by the first function that is alive on it in each direction. */
export type Element = Triple<number>;

function spansOf(axis: KnotVector): number[] {
  const { degree, knots } = axis;
  const firsts = Array.from({ length: basisCount(axis) - degree }, (_, first) => first);
  return firsts.filter((first) => knots[first + degree] < knots[first + degree + 1]);
}

export function* elementsOf({ axes }: Patch): Generator<Element> {
  const [us, vs, ws] = mapTriple(axes, spansOf);
  for (const w of ws) for (const v of vs) for (const u of us) yield [u, v, w];
}

export const parameterBox = ({ axes }: Patch, element: Element): Box => ({
  low: mapTriple(axes, ({ degree, knots }, axis) => knots[element[axis] + degree]),
  high: mapTriple(axes, ({ degree, knots }, axis) => knots[element[axis] + degree + 1]),
});

/** Turns the B-spline coefficients of one span into Bernstein ones, by inserting both its ends up to full multiplicity. */
function extractAlong(polynomial: Bernstein, axis: number, { degree, knots }: KnotVector, first: number): void {
  const { values } = polynomial;
  const start = knots[first + degree];
  const end = knots[first + degree + 1];
  forLines(polynomial, axis, (line, stride) => {
    for (let level = 1; level < degree; level++) {
      for (let i = 0, at = line; i < degree - level; i++, at += stride) {
        const left = knots[first + i + level];
        values[at] += ((start - left) / (knots[first + i + degree + 1] - left)) * (values[at + stride] - values[at]);
      }
    }
    for (let level = 1; level < degree; level++) {
      for (let i = degree, at = line + degree * stride; i > level; i--, at -= stride) {
        const right = knots[first + degree + i - level + 1];
        values[at] += ((right - end) / (right - start)) * (values[at - stride] - values[at]);
      }
    }
  });
}

/** x, y, z over one element. On a rational patch they are multiplied by the weight, which comes fourth. */
export function bezierForm({ axes, points, weights }: Patch, element: Element): Bernstein[] {
  const counts = mapTriple(axes, ({ degree }) => degree + 1);
  const [, row, plane] = netStrides(netCounts(axes));
  return Array.from({ length: weights ? 4 : 3 }, (_, channel) => {
    const values = new Float64Array(counts[0] * counts[1] * counts[2]);
    for (let k = 0, to = 0; k < counts[2]; k++) {
      for (let j = 0; j < counts[1]; j++) {
        const start = element[0] + (element[1] + j) * row + (element[2] + k) * plane;
        for (let from = start; from < start + counts[0]; from++) {
          values[to++] = (channel < 3 ? points[3 * from + channel] : 1) * (weights ? weights[from] : 1);
        }
      }
    }
    const polynomial = { counts, values };
    for (let axis = 0; axis < 3; axis++) extractAlong(polynomial, axis, axes[axis], element[axis]);
    return polynomial;
  });
}

/** A Bézier form as a patch of one element. */
export function bezierPatch(form: Bernstein[]): Patch {
  const weights = form.at(3)?.values;
  const points = new Float64Array(3 * form[0].values.length);
  for (let at = 0; 3 * at < points.length; at++) {
    for (let c = 0; c < 3; c++) points[3 * at + c] = form[c].values[at] / (weights ? weights[at] : 1);
  }
  return { axes: mapTriple(form[0].counts, (count) => uniformKnots(count - 1, 1)), points, weights };
}

/** The patch moved to the origin and divided by its `size`, so that no tolerance depends on units or position. */
export function unitPatch({ axes, points, weights }: Patch): { unit: Patch; size: number } {
  const box = boundingBox(points);
  const centre = centreOf(box);
  const size = diagonalOf(box) || 1;
  const moved = new Float64Array(points.length);
  for (let c = 0; c < 3; c++) for (let at = c; at < points.length; at += 3) moved[at] = (points[at] - centre[c]) / size;
  const heaviest = weights?.reduce((a, b) => Math.max(a, b)) ?? 1;
  return { unit: { axes, points: moved, weights: weights?.map((weight) => weight / heaviest) }, size };
}
