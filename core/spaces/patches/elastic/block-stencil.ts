import type { Triple } from "../../../base/triple.ts";
import type { PlanAxis } from "../plan/plan.ts";

/** Which functions along a direction overlap. */
export type Overlaps = Pick<PlanAxis, "size" | "neighbours" | "firstPair">;

/**
 * One patch's part H of a matrix H + Hᵀ, by [pair along w][component of the row][component of the column][pair along v]
 * [line], and where the patch lies in a vector.
 */
export interface BlockStencil {
  axes: Triple<Overlaps>;
  strides: Triple<number>;
  offset: number;
  entries: Float64Array;
  lineLength: number;
  /** Where the coupling of two functions along u lies in a line, or -1 where H has none. */
  inLine(row: number, column: number): number;
}

export const pairCount = ({ firstPair, size }: Overlaps): number => firstPair[size];

export const pairOf = ({ firstPair, neighbours }: Overlaps, row: number, column: number): number =>
  firstPair[row] + column - neighbours[2 * row];
