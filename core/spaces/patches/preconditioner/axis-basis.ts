import { denseMap, type LinearMap } from "../../../numerics/kernels/linear-map.ts";
import { type BandedSquare, generalizedModes } from "../../../numerics/linear/eigen.ts";
import { End } from "../plan/plan.ts";
import type { AxisMatrices } from "./surrogate.ts";

export interface MapPair {
  forward: LinearMap;
  transposed: LinearMap;
}

/**
 * The two bases in which one direction of a patch's surrogate is solved, in memory that the team shares.
 *
 * The split basis has the eigenvectors that vanish at glued ends and, for each such end, a function that is orthogonal
 * to them in mass. In it a patch's interior is diagonal, and each interior function is coupled to just one function on
 * each glued face. The open basis has the eigenvectors that are free at glued ends.
 */
export interface AxisBasis {
  glued: number[];
  /** From the split basis to B-splines. */
  split: MapPair;
  /** From B-splines to the split basis. */
  inverse: MapPair;
  /** The same without the end functions, so that an edge counts on only one of its faces. */
  innerInverse: MapPair;
  /** Minus the stiffness between end functions, as rows, and eigenvectors. */
  coupling: MapPair;
  /** Infinite for what is not an eigenvector. */
  splitValues: Float64Array;
  /** From the open basis to B-splines. */
  open: MapPair;
  /** The rows of `open` for the glued ends. */
  trace: MapPair;
  openValues: Float64Array;
}

export const basisLength = (size: number, glued: number[]): number => (8 * size + 4 * glued.length + 2) * size;

export function basisOver(room: Float64Array, size: number, glued: number[]): AxisBasis {
  let used = 0;
  const take = (count: number): Float64Array => {
    used += count;
    return room.subarray(used - count, used);
  };
  const pair = (rows: number): MapPair => ({
    forward: denseMap(rows, size, take(rows * size)),
    transposed: denseMap(size, rows, take(rows * size)),
  });
  return {
    glued,
    split: pair(size),
    inverse: pair(size),
    innerInverse: pair(size),
    coupling: pair(glued.length),
    splitValues: take(size),
    open: pair(size),
    trace: pair(glued.length),
    openValues: take(size),
  };
}

function setEntry({ forward, transposed }: MapPair, row: number, column: number, value: number): void {
  forward.entries[column * forward.rows + row] = value;
  transposed.entries[row * transposed.rows + column] = value;
}

/** Row `row` of the matrix times a vector that holds the entries from `from` on. */
function rowTimes({ size, halfWidth, entries }: BandedSquare, row: number, vector: Float64Array, from: number): number {
  let sum = 0;
  const end = Math.min(from + vector.length, row + halfWidth + 1);
  for (let column = Math.max(from, row - halfWidth); column < end; column++) {
    sum += entries[row * size + column] * vector[column - from];
  }
  return sum;
}

/** Fills a basis whose room has been cleared. `ends` are the kinds of `End`. */
export function fillBasis(basis: AxisBasis, { mass, stiffness }: AxisMatrices, ends: ArrayLike<number>): void {
  const { glued } = basis;
  const [from, to] = [Number(ends[0] !== End.free), mass.size - Number(ends[1] !== End.free)];
  const [openFrom, openTo] = [Number(ends[0] === End.fixed), mass.size - Number(ends[1] === End.fixed)];
  const inner = generalizedModes(stiffness, mass, from, to);
  const endFunctions = glued.map(() => new Float64Array(mass.size));
  basis.splitValues.fill(Infinity).set(inner.values, from);
  for (let mode = from; mode < to; mode++) {
    const vector = inner.vectors.subarray((mode - from) * (to - from), (mode - from + 1) * (to - from));
    for (let row = from; row < to; row++) setEntry(basis.split, row, mode, vector[row - from]);
    for (let column = openFrom; column < openTo; column++) {
      const share = rowTimes(mass, column, vector, from);
      setEntry(basis.inverse, mode, column, share);
      setEntry(basis.innerInverse, mode, column, share);
    }
    glued.forEach((index, end) => {
      const share = rowTimes(mass, index, vector, from);
      setEntry(basis.coupling, end, mode, inner.values[mode - from] * share - rowTimes(stiffness, index, vector, from));
      for (let row = from; row < to; row++) endFunctions[end][row] -= share * vector[row - from];
    });
  }
  glued.forEach((index, end) => {
    endFunctions[end][index] = 1;
    for (let row = 0; row < mass.size; row++) setEntry(basis.split, row, index, endFunctions[end][row]);
    setEntry(basis.inverse, index, index, 1);
  });
  const open = glued.length > 0 ? generalizedModes(stiffness, mass, openFrom, openTo) : inner;
  basis.openValues.fill(Infinity).set(open.values, openFrom);
  for (let mode = openFrom, at = 0; mode < openTo; mode++) {
    for (const [end, index] of glued.entries()) setEntry(basis.trace, end, mode, open.vectors[at + index - openFrom]);
    for (let row = openFrom; row < openTo; row++) setEntry(basis.open, row, mode, open.vectors[at++]);
  }
}
