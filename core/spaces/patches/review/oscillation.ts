import { totalOf } from "../../../base/total.ts";
import { mapTriple, type Triple } from "../../../base/triple.ts";
import { compositeGaussRule, type GaussRule, gaussRule, legendreValues } from "../../../numerics/gauss.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { windowOf } from "./features.ts";
import { type Datum, sampleDatum } from "./review.ts";

/** The elements of a mesh along one direction. */
export interface Layers {
  degree: number;
  breaks: ArrayLike<number>;
}

/** Sums of squares of a datum over its parameters. */
export interface Oscillation {
  /** For each direction and element, of what a polynomial of the mesh's degree leaves out along it. */
  missed: Triple<number[]>;
  squares: number;
  /** About its mean. */
  variance: number;
}

/** The elements' ends within a stretch, and more between them where they are further apart than `widest`. */
function cutsWithin(breaks: ArrayLike<number>, [from, to]: [number, number], widest: number): number[] {
  const ends = [from, ...Array.from(breaks).filter((knot) => knot > from && knot < to), to];
  const parts = ends.slice(1).flatMap((end, at) => {
    const count = Math.ceil((end - ends[at]) / widest);
    return Array.from({ length: count }, (_, part) => end - ((end - ends[at]) * (count - 1 - part)) / count);
  });
  return [from, ...parts];
}

/** `basis` has each Legendre polynomial at each point, times its weight. */
type LegendreRule = GaussRule & { basis: Float64Array };

const legendreRules = new Map<string, LegendreRule>();

function legendreRule(count: number, degree: number): LegendreRule {
  const key = `${count} ${degree}`;
  const known = legendreRules.get(key);
  if (known) return known;
  const { points, weights } = gaussRule(count);
  const basis = new Float64Array((degree + 1) * count);
  for (const [at, t] of points.entries()) {
    for (const [order, value] of legendreValues(degree + 1, t).entries())
      basis[order * count + at] = weights[at] * value;
  }
  legendreRules.set(key, { points, weights, basis });
  return { points, weights, basis };
}

/** Samples a datum along lines more closely than a mesh's quadrature does. At least `lines` cross each direction. */
function oscillationOf(workspace: Workspace, datum: Datum, mesh: Layers[], lines: number): Oscillation {
  const window = windowOf(workspace, datum);
  const across = mapTriple(window, ([from, to], axis) =>
    from === to
      ? { points: Float64Array.of(from), weights: Float64Array.of(1) }
      : compositeGaussRule(cutsWithin(mesh[axis].breaks, [from, to], (to - from) / lines), 1),
  );
  const sums = { weight: 0, values: 0, squares: 0 };
  const missed = mapTriple(window, ([from, to], direction) => {
    const { degree, breaks } = mesh[direction];
    const cells = Array.from({ length: breaks.length - 1 }, (_, element) => {
      const [start, end] = [Math.max(from, breaks[element]), Math.min(to, breaks[element + 1])];
      const count = end > start ? Math.max(degree + 3, Math.ceil((4 * lines * (end - start)) / (to - from))) : 0;
      return { start, width: end - start, count };
    });
    if (!(to > from)) return cells.map(() => 0);
    const along = new Float64Array(totalOf(cells.map(({ count }) => count)));
    let filled = 0;
    for (const { start, width, count } of cells)
      for (const t of count > 0 ? legendreRule(count, degree).points : []) along[filled++] = start + width * t;
    const grid = mapTriple(across, (rule, axis) => (axis === direction ? along : rule.points));
    const values = sampleDatum(workspace, datum.patch, datum.field, grid);
    const [a, b] = [(direction + 1) % 3, (direction + 2) % 3];
    const strides = [1, grid[0].length, grid[0].length * grid[1].length];
    let first = 0;
    return cells.map(({ width, count }) => {
      if (count === 0) return 0;
      const { weights, basis } = legendreRule(count, degree);
      const stride = strides[direction];
      let rest = 0;
      for (let k = 0; k < grid[b].length; k++) {
        for (let j = 0; j < grid[a].length; j++) {
          const area = width * across[a].weights[j] * across[b].weights[k];
          const start = first * stride + j * strides[a] + k * strides[b];
          let squares = 0;
          for (let i = 0, at = start; i < count; i++, at += stride) squares += weights[i] * values[at] * values[at];
          sums.weight += area;
          sums.squares += area * squares;
          for (let order = 0; order <= degree; order++) {
            let term = 0;
            for (let i = 0, at = start; i < count; i++, at += stride) term += basis[order * count + i] * values[at];
            if (order === 0) sums.values += area * term;
            squares -= term * term;
          }
          rest += area * squares;
        }
      }
      first += count;
      return Math.max(0, rest);
    });
  });
  const passes = window.filter(([from, to]) => to > from).length;
  return {
    missed,
    squares: sums.squares / passes,
    variance: Math.max(0, sums.squares - sums.values ** 2 / sums.weight) / passes,
  };
}

/** For each datum, `missed` as shares of `size`, summed over all data of its name. `lines` are for a lone patch. */
export function unresolvedShares(
  workspace: Workspace,
  data: Datum[],
  meshOf: (patch: number) => Layers[],
  lines: number,
  size: (oscillation: Oscillation) => number,
): Triple<number[]>[] {
  if (data.length === 0) return [];
  const each = lines / Math.cbrt(workspace.layouts.length);
  const found = workspace.team.map(data.length, (task) => {
    const datum = data[task];
    return oscillationOf(workspace, datum, meshOf(datum.patch), datum.face === undefined ? each : 2 * each);
  });
  const sizes = new Map<string, number>();
  for (const [at, { name }] of data.entries()) sizes.set(name, (sizes.get(name) ?? 0) + size(found[at]));
  return found.map(({ missed }, at) =>
    mapTriple(missed, (layers) => layers.map((square) => square / Number(sizes.get(data[at].name)) || 0)),
  );
}
