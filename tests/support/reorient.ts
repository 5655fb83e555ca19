import { mapTriple, type Triple } from "../../core/base/triple.ts";
import type { Patch } from "../../core/geometry/splines/model.ts";
import { netCounts, netStrides } from "../../core/geometry/splines/net.ts";

const reverseKnots = ({ degree, knots }) => ({ degree, knots: knots.map((knot) => 1 - knot).reverse() });

const PERMUTATIONS: Triple<number>[] = [
  [0, 1, 2],
  [1, 2, 0],
  [2, 0, 1],
  [0, 2, 1],
  [2, 1, 0],
  [1, 0, 2],
];

/** The same solid with its axes permuted and reversed, in one of 48 ways. Index 0 changes nothing. */
export function reorient(patch: Patch, index: number): Patch {
  const source = PERMUTATIONS[index >> 3];
  const reversed = (axis: number) => ((index >> axis) & 1) === 1;
  const axes = mapTriple(source, (from, axis) => (reversed(axis) ? reverseKnots(patch.axes[from]) : patch.axes[from]));
  const strides = netStrides(netCounts(patch.axes));
  const [us, vs, ws] = mapTriple(netCounts(axes), (count, axis) =>
    Array.from({ length: count }, (_, i) => (reversed(axis) ? count - 1 - i : i) * strides[source[axis]]),
  );
  const order = ws.flatMap((w) => vs.flatMap((v) => us.map((u) => u + v + w)));
  const points = Float64Array.from(order.flatMap((from) => [...patch.points.subarray(3 * from, 3 * from + 3)]));
  const { weights } = patch;
  return weights ? { axes, points, weights: Float64Array.from(order, (from) => weights[from]) } : { axes, points };
}
