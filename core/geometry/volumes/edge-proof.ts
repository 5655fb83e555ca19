import { mapTriple, type Triple } from "../../base/triple.ts";
import { cross, dot, scaled, type Vector } from "../primitives/vector.ts";
import type { Patch } from "../splines/model.ts";
import { netCounts, netStrides } from "../splines/net.ts";

/** Below 1 by more than rounding could account for. */
const SAFE_RADIUS = 0.99;

/** x, y, z from the block's mean, and the weight, of each control point in a block of the net. */
function gather({ axes, points, weights }: Patch, start: Triple<number>, counts: Triple<number>): number[] {
  const [, row, plane] = netStrides(netCounts(axes));
  const block: number[] = [];
  for (let k = start[2]; k < start[2] + counts[2]; k++) {
    for (let j = start[1]; j < start[1] + counts[1]; j++) {
      const first = start[0] + j * row + k * plane;
      for (let at = first; at < first + counts[0]; at++) {
        block.push(points[3 * at], points[3 * at + 1], points[3 * at + 2], weights ? weights[at] : 1);
      }
    }
  }
  for (let c = 0; c < 3; c++) {
    let sum = 0;
    for (let at = c; at < block.length; at += 4) sum += block[at];
    for (let at = c; at < block.length; at += 4) block[at] -= (4 * sum) / block.length;
  }
  return block;
}

/** The sum of the block's edges along the axis that has this stride and count. */
function edgeSum(block: number[], stride: number, count: number): Vector {
  const sum: Vector = [0, 0, 0];
  const span = stride * (count - 1);
  for (let slab = 0; slab < block.length; slab += stride * count) {
    for (let at = slab; at < slab + stride; at += 4) {
      for (let c = 0; c < 3; c++) sum[c] += block[at + span + c] - block[at + c];
    }
  }
  return sum;
}

/** Rewrites the block as homogeneous points in the frame with this dual, and returns how far it extends in that frame. */
function moveToFrame(block: number[], dual: Triple<Vector>): Vector {
  const extent: Vector = [0, 0, 0];
  for (let at = 0; at < block.length; at += 4) {
    const x = block[at];
    const y = block[at + 1];
    const z = block[at + 2];
    for (let c = 0; c < 3; c++) {
      const coordinate = x * dual[c][0] + y * dual[c][1] + z * dual[c][2];
      extent[c] = Math.max(extent[c], Math.abs(coordinate));
      block[at + c] = coordinate * block[at + 3];
    }
  }
  return extent;
}

/** How far the derivative along `axis` can lean towards the next axis and the previous one. Infinite if it may stall. */
function leans(block: number[], axis: number, stride: number, count: number, extent: Vector): [number, number] {
  const next = (axis + 1) % 3;
  const previous = (axis + 2) % 3;
  let toNext = 0;
  let toPrevious = 0;
  for (let slab = 0; slab < block.length; slab += stride * count) {
    for (let at = slab; at < slab + stride * (count - 1); at += 4) {
      const to = at + stride;
      const slack = Math.abs(block[to + 3] - block[at + 3]);
      const forward = block[to + axis] - block[at + axis] - slack * extent[axis];
      if (!(forward > 1e-10 * extent[axis] * block[at + 3])) return [Infinity, Infinity];
      toNext = Math.max(toNext, (Math.abs(block[to + next] - block[at + next]) + slack * extent[next]) / forward);
      toPrevious = Math.max(
        toPrevious,
        (Math.abs(block[to + previous] - block[at + previous]) + slack * extent[previous]) / forward,
      );
    }
  }
  return [toNext, toPrevious];
}

/**
 * A quick proof that the Jacobian has the given sign wherever only a block of the net is alive. It is sufficient, not
 * necessary. A derivative at x is a positive mix of the differences of w (P - x) along its axis, and x lies within the
 * block. In the frame of the mean edges the Jacobian matrix is therefore a scaled I + E, with |E| bounded by how far those
 * differences lean, and it cannot be singular while that bound has a spectral radius under 1.
 */
export function edgesProveSign(patch: Patch, start: Triple<number>, counts: Triple<number>, sign: number): boolean {
  const block = gather(patch, start, counts);
  const strides = netStrides(counts);
  const frame = mapTriple(counts, (count, axis) => edgeSum(block, 4 * strides[axis], count));
  const dual = mapTriple(frame, (_, axis) => scaled(cross(frame[(axis + 1) % 3], frame[(axis + 2) % 3]), sign));
  if (!(dot(frame[0], dual[0]) > 0)) return false;
  const extent = moveToFrame(block, dual);
  const [u, v, w] = mapTriple(counts, (count, axis) => leans(block, axis, 4 * strides[axis], count, extent));
  return u[0] * v[1] + v[0] * w[1] + w[0] * u[1] + u[0] * v[0] * w[0] + u[1] * v[1] * w[1] < SAFE_RADIUS;
}
