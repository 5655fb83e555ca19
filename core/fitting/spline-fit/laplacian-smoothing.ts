import { mapTriple } from "../../base/triple.ts";
import type { Vector } from "../../geometry/primitives/vector.ts";
import { grevillePoints } from "../../geometry/splines/knots.ts";
import { netCounts, netStrides } from "../../geometry/splines/net.ts";
import { type BlockNet, indexIn } from "../template/control-nets.ts";

/** Marks the control points of a block that are up to `reach` steps along each direction from a parameter. */
export function markAround({ axes, ids }: BlockNet, parameter: Vector, reach: number, marked: Uint8Array): void {
  const centre = mapTriple(axes, (axis, at) => {
    const gaps = grevillePoints(axis).map((site) => Math.abs(site - parameter[at]));
    return gaps.indexOf(Math.min(...gaps));
  });
  const counts = netCounts(axes);
  for (const [at, id] of ids.entries())
    if (indexIn(counts, at).every((i, axis) => Math.abs(i - centre[axis]) <= reach)) marked[id] = 1;
}

/**
 * Moves each marked point towards the mean of its neighbours. A net can wind right round a point with every corner
 * positive; no descent undoes that, since the way out leads through a fold, but this does.
 */
export function smoothMarked(nets: BlockNet[], marked: Uint8Array, passes: number, points: Float64Array): void {
  const neighbours = new Map<number, Set<number>>();
  for (const { axes, ids } of nets) {
    const counts = netCounts(axes);
    for (const [at, id] of ids.entries()) {
      if (!marked[id]) continue;
      const ring = neighbours.get(id) ?? new Set();
      const index = indexIn(counts, at);
      for (const [axis, stride] of netStrides(counts).entries()) {
        if (index[axis] > 0) ring.add(ids[at - stride]);
        if (index[axis] + 1 < counts[axis]) ring.add(ids[at + stride]);
      }
      neighbours.set(id, ring);
    }
  }
  for (let pass = 0; pass < passes; pass++) {
    for (const [id, ring] of neighbours) {
      for (let c = 0; c < 3; c++) {
        let sum = 0;
        for (const other of ring) sum += points[3 * other + c];
        points[3 * id + c] = (points[3 * id + c] + sum / ring.size) / 2;
      }
    }
  }
}
