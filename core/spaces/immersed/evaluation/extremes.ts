import type { Vector } from "../../../geometry/primitives/vector.ts";
import type { Derive, Fields } from "../../space.ts";
import { gather, SLOTS } from "../basis/basis.ts";
import { isWhole } from "../cutting/cell.ts";
import type { PointList } from "../integration/integrator.ts";
import { overBlocks } from "../integration/integrator.ts";
import { Sampler } from "../integration/sampler.ts";
import { lattice, POINT } from "../integration/tables.ts";
import type { Layout } from "../system/layout.ts";
import { DUST } from "../system/ties.ts";
import { pieceAround } from "./locate.ts";
import { nodeValuesAt, placeOfPoint } from "./nodes.ts";

/** A piece with less of its cell is left to its neighbours, since little settles the field on it. */
const LEAST_VOLUME = 1e-4;
const [FEW, MANY] = [lattice([0, 0.5, 1]), lattice([0, 1, 2, 3, 4, 5, 6, 7, 8].map((step) => step / 8))];
/** How many of the best leaves are searched closely. */
const FINALISTS = 16;
/** A first look takes about this many of a piece's polygons, since a quadratic varies little from one to the next. */
const FIRST_POLYGONS = 6;
/** A polygon that spans more of the cell gets points along its sides and within it. */
const LARGE = 0.25;

export interface Highest {
  value: number;
  leaf: number;
  /** In the grid's coordinates. */
  place: Vector;
}

function listOfLattice(sampler: Sampler, points: Float64Array): PointList {
  const list = sampler.listOf(points.length / POINT);
  list.data.set(points);
  return list;
}

/** The corners of the piece's polygons, and on large ones the points that divide their fans' sides into `parts`. */
function surfaceSamples(sampler: Sampler, parts: number, most = Infinity): PointList {
  const { xyz, starts } = sampler.polygons;
  const { first, end, cell } = sampler.piece;
  const { low, size } = cell;
  const places: number[] = [];
  const add = (a: number, b: number, c: number, s: number, t: number): void => {
    for (let axis = 0; axis < 3; axis++)
      places.push(((1 - s - t) * xyz[a + axis] + s * xyz[b + axis] + t * xyz[c + axis] - low[axis]) / size[axis]);
  };
  const stride = Math.max(1, Math.round((end - first) / most));
  for (let polygon = first; polygon < end; polygon += stride) {
    const start = starts[polygon];
    let span = 0;
    for (let at = start; at < starts[polygon + 1]; at += 3) {
      add(at, at, at, 0, 0);
      for (let axis = 0; axis < 3; axis++)
        span = Math.max(span, Math.abs(xyz[at + axis] - xyz[start + axis]) / size[axis]);
    }
    for (let at = start + 3; span > LARGE && at + 3 < starts[polygon + 1]; at += 3)
      for (let s = 0; s < parts; s++)
        for (let t = s === 0 ? 1 : 0; s + t <= parts && t < parts; t++) add(start, at, at + 3, s / parts, t / parts);
  }
  const list = sampler.listOf(places.length / 3);
  for (let point = 0; point < list.count; point++)
    for (let axis = 0; axis < 3; axis++) list.data[POINT * point + axis] = places[3 * point + axis];
  return list;
}

type Measure = (sampler: Sampler, points: PointList) => ArrayLike<number>;

function searchLeaf(sampler: Sampler, measure: Measure, closely: boolean): Highest {
  const { piece, leaf, mesh } = sampler;
  const best: Highest = { value: -Infinity, leaf, place: piece.cell.low };
  const search = (points: PointList, mayBeOutside: boolean): void => {
    const values = measure(sampler, points);
    let found = -1;
    for (let point = 0; point < points.count; point++) {
      if (!(values[point] > best.value)) continue;
      if (mayBeOutside && pieceAround(mesh.tree, piece.cell.body, placeOfPoint(sampler, points, point)) !== piece)
        continue;
      best.value = values[point];
      found = point;
    }
    if (found >= 0) best.place = placeOfPoint(sampler, points, found);
  };
  if (isWhole(piece)) search(listOfLattice(sampler, closely ? MANY : FEW), false);
  else {
    search(closely ? surfaceSamples(sampler, 8) : surfaceSamples(sampler, 2, FIRST_POLYGONS), false);
    if (closely) search(listOfLattice(sampler, MANY), true);
  }
  return best;
}

/** A team call. Samples the leaves that are `eligible`, and then the best of them more closely. */
function highestOf(layout: Layout, measure: Measure, eligible: (leaf: number) => boolean): Highest {
  const { team, basis, parts } = layout;
  const best = (found: Highest[], count: number): Highest[] =>
    found.sort((a, b) => b.value - a.value || a.leaf - b.leaf).slice(0, count);
  const leaves = [...basis.leaves.keys()].filter(
    (leaf) => parts.partOf[leaf] !== DUST && basis.leaves[leaf].volume > LEAST_VOLUME && eligible(leaf),
  );
  const search = (some: number[], closely: boolean): Highest[] =>
    overBlocks(team, some.length, (first, end) => {
      const sampler = new Sampler(layout);
      return best(
        some.slice(first, end).map((leaf) => searchLeaf(sampler.selectLeaf(leaf), measure, closely)),
        FINALISTS,
      );
    }).flat();
  const finalists = best(search(leaves, false), FINALISTS);
  return best(
    [
      ...finalists,
      ...search(
        finalists.map(({ leaf }) => leaf),
        true,
      ),
    ],
    1,
  )[0];
}

export const peakOn = (layout: Layout, fields: Fields, derive: Derive): Highest =>
  highestOf(
    layout,
    (sampler, points) => derive(nodeValuesAt(sampler, fields, points)),
    () => true,
  );

/** A spline stays between its coefficients, so few leaves need a look. */
export function rangeOn(layout: Layout, field: Float64Array): { min: number; max: number } {
  const { basis, parts } = layout;
  const cube = new Float64Array(SLOTS);
  const [lows, highs] = [0, 1].map(() => new Float64Array(basis.leaves.length));
  // The greatest value is no less than any leaf's least coefficient.
  let [leastMax, mostMin] = [-Infinity, Infinity];
  basis.leaves.forEach(({ volume }, leaf) => {
    gather(basis, leaf, field, cube);
    let [low, high] = [Infinity, -Infinity];
    for (let slot = 0; slot < SLOTS; slot++) {
      if (cube[slot] < low) low = cube[slot];
      if (cube[slot] > high) high = cube[slot];
    }
    [lows[leaf], highs[leaf]] = [low, high];
    if (parts.partOf[leaf] === DUST || volume <= LEAST_VOLUME) return;
    leastMax = Math.max(leastMax, low);
    mostMin = Math.min(mostMin, high);
  });
  const values: Measure = (sampler, points) => sampler.valuesOf(field, points);
  const negated: Measure = (sampler, points) => sampler.valuesOf(field, points).map((value) => -value);
  return {
    min: 0 - highestOf(layout, negated, (leaf) => lows[leaf] <= mostMin).value,
    max: highestOf(layout, values, (leaf) => highs[leaf] >= leastMax).value,
  };
}
