import { type LinearMap, trimmedMap } from "../../../numerics/kernels/linear-map.ts";
import { embedding } from "../plan/embedding.ts";
import { forEachPair, type PatchLayout, type PlanAxis } from "../plan/plan.ts";
import { type Overlaps, pairCount, pairOf } from "./block-stencil.ts";

/** A coarse element has about `step` fine ones along each direction. `degree` is the highest. */
export interface Coarsening {
  step: number;
  degree: number;
}

/** Splines on a few of an axis's knots, which the axis holds exactly. */
export interface CoarseAxis extends Overlaps {
  /** For each fine function, the coarse ones that it is in, and its coefficient in each. */
  shares: [index: number, share: number][][];
  prolong: LinearMap;
  restrict: LinearMap;
}

/** With more, the coarse factor would cost more than it saves. */
const MOST_FUNCTIONS = 8000;
/** The finest first. A lower degree fits only where there are no knots. */
const COARSENINGS: Coarsening[] = [
  ...[4, 8, 16, Infinity].map((step) => ({ step, degree: Infinity })),
  ...[2, 1].map((degree) => ({ step: Infinity, degree })),
];

/** Knots are counted from either end, so that glued directions agree even where one runs backwards. */
export function keptKnots({ breaks }: PlanAxis, { step }: Coarsening): number[] {
  const elements = breaks.length - 1;
  return Array.from(breaks).filter((_, at) => {
    const fromEnd = Math.min(at, elements - at);
    return fromEnd > 0 && fromEnd % step === 0 && (2 * fromEnd === elements || elements - 2 * fromEnd >= step / 2);
  });
}

export function chooseCoarsening(layouts: PatchLayout[]): Coarsening {
  const count = (coarsening: Coarsening): number =>
    layouts.reduce((sum, { axes }) => {
      const [u, v, w] = axes.map(
        (axis) => Math.min(axis.degree, coarsening.degree) + 1 + keptKnots(axis, coarsening).length,
      );
      return sum + u * v * w;
    }, 0);
  return COARSENINGS.find((each) => count(each) <= MOST_FUNCTIONS) ?? COARSENINGS[COARSENINGS.length - 1];
}

/** `length` is that of the fine lines, with any padding. */
export function coarsen(fine: PlanAxis, length: number, coarsening: Coarsening): CoarseAxis {
  const [degree, inner] = [Math.min(fine.degree, coarsening.degree), keptKnots(fine, coarsening)];
  const size = degree + 1 + inner.length;
  const knots = new Float64Array(size + degree + 1).fill(1, size);
  knots.set(inner, degree + 1);
  const share = embedding({ degree, knots }, fine);
  const neighbours = new Int32Array(2 * size).map((_, at) =>
    at % 2 === 0 ? Math.max(0, at / 2 - degree) : Math.min(size, (at >> 1) + degree + 1),
  );
  const firstPair = new Int32Array(size + 1);
  for (let at = 0; at < size; at++) firstPair[at + 1] = firstPair[at] + neighbours[2 * at + 1] - neighbours[2 * at];
  return {
    ...{ size, neighbours, firstPair },
    shares: Array.from({ length }, (_, row) =>
      Array.from({ length: size }, (_, at): [number, number] => [at, share(row, at)]).filter(
        ([, value]) => value !== 0,
      ),
    ),
    prolong: trimmedMap(length, size, share),
    restrict: trimmedMap(size, length, (row, column) => share(column, row)),
  };
}

/** From the entries of fine pairs, among `columns` wherever `placeOf` puts them, to those of coarse pairs. */
export function pairMap(
  fine: PlanAxis,
  coarse: CoarseAxis,
  columns: number,
  placeOf: (row: number, column: number) => number,
): LinearMap {
  const entries = new Float64Array(pairCount(coarse) * columns);
  forEachPair(fine, (_, i, j) => {
    if (placeOf(i, j) < 0) return;
    for (const [a, first] of coarse.shares[i]) {
      for (const [b, second] of coarse.shares[j]) {
        if (b >= coarse.neighbours[2 * a] && b < coarse.neighbours[2 * a + 1])
          entries[pairOf(coarse, a, b) * columns + placeOf(i, j)] = first * second;
      }
    }
  });
  return trimmedMap(pairCount(coarse), columns, (row, column) => entries[row * columns + column]);
}
