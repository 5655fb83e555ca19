import { Groups } from "../../base/disjoint-sets.ts";
import { InputError } from "../../base/errors.ts";
import { mapTriple, type Triple } from "../../base/triple.ts";
import { distanceAt } from "../../geometry/primitives/vector.ts";
import { type KnotVector, uniformKnots } from "../../geometry/splines/knots.ts";
import { endOf, type Face, normalAxisOf, patchOf } from "../../geometry/splines/model.ts";
import { netCounts, netStrides } from "../../geometry/splines/net.ts";
import type { Template } from "../../geometry/surfaces/types.ts";
import { nodeAt, outwardAxes } from "./boundary-layout.ts";
import { frameOf } from "./unit-frame.ts";

/** The control net of a block, as indices among the whole volume's control points, u fastest. */
export interface BlockNet {
  axes: Triple<KnotVector>;
  ids: Int32Array;
}

/** The control net of a boundary quad. Its first direction runs from corner 0 to 1, its second from 0 to 3. */
export interface QuadNet {
  axes: [KnotVector, KnotVector];
  ids: Int32Array;
}

/** Control points along an edge as long as the template's diagonal, less the three that a cubic has anyway. */
const RESOLUTION = 13;
const MAX_CONTROL_POINTS = 500_000;

/**
 * Elements along each direction of each block. Parallel edges of a block share a count, and so do all that they reach
 * through their neighbours. The count grows as the root of the length, since the error falls as its square.
 */
function defaultElements(template: Template, degree: number): (block: number, axis: number) => number {
  const lengths = new Float64Array((3 * template.blocks.length) / 8);
  const sheets = new Groups(lengths.length);
  const directionOf = new Map<string, number>();
  for (let direction = 0; direction < lengths.length; direction++) {
    const [block, bit] = [Math.floor(direction / 3), 1 << (direction % 3)];
    for (let corner = 0; corner < 8; corner++) {
      if (corner & bit) continue;
      const [a, b] = [nodeAt(template, block, corner), nodeAt(template, block, corner | bit)].sort();
      lengths[direction] = Math.max(lengths[direction], distanceAt(template.nodes, a, template.nodes, b));
      sheets.merge(direction, directionOf.get(`${a},${b}`) ?? direction);
      directionOf.set(`${a},${b}`, direction);
    }
  }
  for (const [direction, length] of lengths.entries())
    lengths[sheets.leader(direction)] = Math.max(length, lengths[sheets.leader(direction)]);
  const { diagonal } = frameOf(template.nodes, template.blocks);
  return (block, axis) => {
    const share = lengths[sheets.leader(3 * block + axis)] / diagonal;
    return Math.max(2, Math.max(3, Math.round(RESOLUTION * Math.sqrt(share))) + 3 - degree);
  };
}

/** Names a point of a block's side by its weights on the nodes, which every block that holds it agrees on. */
function sharedName(template: Template, block: number, index: Triple<number>, last: Triple<number>): string {
  const parts: string[] = [];
  for (let corner = 0; corner < 8; corner++) {
    let weight = 1;
    for (let axis = 0; axis < 3; axis++) {
      const share = (corner >> axis) & 1 ? index[axis] : last[axis] - index[axis];
      weight *= share === last[axis] ? 1 : share;
    }
    if (weight > 0) parts.push(`${nodeAt(template, block, corner)}:${weight}`);
  }
  return parts.sort().join();
}

export const indexIn = (counts: Triple<number>, at: number): Triple<number> => [
  at % counts[0],
  Math.floor(at / counts[0]) % counts[1],
  Math.floor(at / (counts[0] * counts[1])),
];

/** Knots are uniform, so they read the same from either end, and neighbours agree however they are turned. */
export function numberNets(template: Template, degree: number, elements?: number): { nets: BlockNet[]; count: number } {
  const elementsAlong = elements === undefined ? defaultElements(template, degree) : (): number => elements;
  const sizes = Array.from({ length: template.blocks.length / 8 }, (_, block) =>
    mapTriple([0, 1, 2], (axis) => elementsAlong(block, axis)),
  );
  const total = sizes.reduce((sum, [u, v, w]) => sum + (u + degree) * (v + degree) * (w + degree), 0);
  if (total > MAX_CONTROL_POINTS)
    throw new InputError(
      `the fit would have ${total} control points, and the limit is ${MAX_CONTROL_POINTS}; use fewer elements or blocks`,
    );
  const shared = new Map<string, number>();
  let count = 0;
  const nets = sizes.map((size, block): BlockNet => {
    const axes = mapTriple(size, (along) => uniformKnots(degree, along));
    const counts = netCounts(axes);
    const last = mapTriple(counts, (along) => along - 1);
    const ids = new Int32Array(counts[0] * counts[1] * counts[2]).map((_, at) => {
      const index = indexIn(counts, at);
      if (index.every((i, axis) => i > 0 && i < last[axis])) return count++;
      const name = sharedName(template, block, index, last);
      const id = shared.get(name) ?? count++;
      shared.set(name, id);
      return id;
    });
    return { axes, ids };
  });
  return { nets, count };
}

export function quadNet(nets: BlockNet[], face: Face): QuadNet {
  const { axes, ids } = nets[patchOf(face)];
  const counts = netCounts(axes);
  const strides = netStrides(counts);
  const [s, t] = outwardAxes(face);
  const start = endOf(face) * (counts[normalAxisOf(face)] - 1) * strides[normalAxisOf(face)];
  return {
    axes: [axes[s], axes[t]],
    ids: new Int32Array(counts[s] * counts[t]).map(
      (_, at) => ids[start + (at % counts[s]) * strides[s] + Math.floor(at / counts[s]) * strides[t]],
    ),
  };
}

/** Copies the x, y and z of the listed points to the front of `out`. */
export function gather(
  points: Float64Array,
  ids: Int32Array,
  out: Float64Array = new Float64Array(3 * ids.length),
): Float64Array {
  for (let at = 0; at < ids.length; at++) {
    const from = 3 * ids[at];
    out[3 * at] = points[from];
    out[3 * at + 1] = points[from + 1];
    out[3 * at + 2] = points[from + 2];
  }
  return out;
}

/** The transpose of `gather`: adds each triple to its point. */
export function scatter(values: Float64Array, ids: Int32Array, points: Float64Array): void {
  for (let at = 0; at < ids.length; at++) {
    const to = 3 * ids[at];
    points[to] += values[3 * at];
    points[to + 1] += values[3 * at + 1];
    points[to + 2] += values[3 * at + 2];
  }
}
