import type { Triple } from "../../../base/triple.ts";
import type { Face } from "../../../geometry/splines/model.ts";
import type { Box } from "./pieces.ts";
import type { Run } from "./polygons.ts";

/** A cell of one level that holds some of one body. */
export interface Cell extends Box {
  body: number;
  level: number;
  index: Triple<number>;
  /** Along each axis, the `endValues` of its splines. */
  ends: number[];
  pieces: Piece[];
  children?: Cell[];
}

/** The polygons of a piece that are on one face, or touch one body. */
export interface Facet extends Run {
  face: Face;
  touching: number;
  area: number;
  /** Its rule at the cell's 5 x 5 x 5 Gauss points. */
  weights: Float64Array;
}

/** A connected piece of material in a cell, with the run of polygons that bound it. */
export interface Piece extends Run {
  /** Counts all levels' pieces in the order of their making. */
  id: number;
  cell: Cell;
  parent?: Piece;
  /** As a share of the cell. */
  volume: number;
  reaches: number;
  fills: number;
  facets: Facet[];
  /** Its rule at the cell's 5 x 5 x 5 Gauss points, for the unit cube. Exact to degree 4 along each axis. */
  weights: Float64Array;
}

export const volumeOfCell = ({ size }: Box): number => size[0] * size[1] * size[2];

/** Whether the plain Gauss rule serves it. */
export const isWhole = ({ volume }: Piece): boolean => volume > 1 - 1e-6;
