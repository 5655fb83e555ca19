import { mapTriple, type Triple } from "../core/base/triple.ts";
import type { Solution } from "../core/formats/splines/solution.ts";
import { evaluatePatch } from "../core/geometry/splines/evaluate.ts";
import { breakpoints, type KnotVector } from "../core/geometry/splines/knots.ts";
import type { Patch } from "../core/geometry/splines/model.ts";

const MOST_SEGMENTS = 400;
const PROBES = [0.1, 0.37, 0.63, 0.9];

/** The length of the patch along each direction, where it is longest. */
function lengthsOf(patch: Patch): Triple<number> {
  const { jacobians: m } = evaluatePatch(patch, [PROBES, PROBES, PROBES]);
  return mapTriple(patch.axes, (_, axis) => {
    let most = 0;
    for (let at = 3 * axis; at < m.length; at += 9) most = Math.max(most, m[at] ** 2 + m[at + 1] ** 2 + m[at + 2] ** 2);
    return Math.sqrt(most);
  });
}

/** Parameters that are as dense as the field's elements, moved onto the shape's kinks so that edges stay sharp. */
function lineOf(shape: KnotVector, field: KnotVector, segments: number): number[] {
  const breaks = breakpoints(field);
  const line = Array.from({ length: segments + 1 }, (_, index) => {
    const place = (index * (breaks.length - 1)) / segments;
    const element = Math.min(Math.floor(place), breaks.length - 2);
    return breaks[element] + (place - element) * (breaks[element + 1] - breaks[element]);
  });
  const { knots, degree } = shape;
  let node = 1;
  for (const kink of breakpoints(shape).slice(1, -1)) {
    if (knots[knots.indexOf(kink) + degree - 1] !== kink) continue;
    while (node + 1 < segments && Math.abs(line[node + 1] - kink) < Math.abs(line[node] - kink)) node++;
    if (node < segments) line[node++] = kink;
  }
  return line.sort((a, b) => a - b);
}

/** The parameters of each patch's grid: at most `budget` nodes in all, unless the patches' corners alone are more. */
export function sampleGrids({ model, field }: Solution, budget: number): Triple<number[]>[] {
  // Between equal spacing and equal counts: long directions get more nodes, and thin walls still get some.
  const weights = model.patches.map((patch, index) =>
    mapTriple(lengthsOf(patch), (length, axis) => Math.sqrt(length * field[index].axes[axis].knots.length)),
  );
  const heaviest = weights.reduce((most, triple) => Math.max(most, ...triple), 0);
  const segmentsAt = (most: number): Triple<number>[] =>
    weights.map((triple) => mapTriple(triple, (weight) => Math.max(1, Math.ceil((most * weight) / heaviest))));
  const nodesAt = (most: number): number =>
    segmentsAt(most).reduce((sum, [u, v, w]) => sum + (u + 1) * (v + 1) * (w + 1), 0);
  let most = MOST_SEGMENTS;
  while (most > 1 && nodesAt(most) > budget) most = Math.floor(0.9 * most);
  return segmentsAt(most).map((segments, index) =>
    mapTriple(segments, (count, axis) => lineOf(model.patches[index].axes[axis], field[index].axes[axis], count)),
  );
}
