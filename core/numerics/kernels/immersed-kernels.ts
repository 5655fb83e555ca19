import type { Address } from "./address.ts";

/**
 * For quadratic splines on cut cells. A point is 8 numbers: its place in the unit cube, its share of the area, the unit
 * normal, and its share of the area's shadow along x in the unit cube. In a tensor, z runs fastest.
 */
export interface ImmersedKernels {
  /**
   * Writes Gauss points on convex polygons in the unit cube of a cell of `size`, and returns their count. `starts` holds
   * integers: where each polygon starts in `xyz`, then where the last ends. With `most` at 8 they integrate degree 5
   * along x and 4 along y and z all but exactly; fewer make a rougher rule. `rules` holds 8 places and 8 weights for each
   * of 1 to 8 points. There are at most `most`² points for every two vertices.
   */
  polygonPoints(
    count: number,
    starts: Address,
    xyz: Address,
    size: Address,
    most: number,
    rules: Address,
    out: Address,
  ): number;
  /**
   * Adds to 5 x 5 x 5 moments in powers of 2 t - 1. They are those of the area, times `factors` unless that is 0, or else
   * of the `volume` between the points and x = 0. `work` holds 960 numbers.
   */
  pointMoments(count: number, points: Address, factors: Address, volume: boolean, work: Address, out: Address): void;
  /** Multiplies a cube of side `from` along its axes by three matrices of `from` x `to`. `work` holds 2 · 9³ numbers. */
  tensorProduct(
    from: number,
    to: number,
    x: Address,
    y: Address,
    z: Address,
    cube: Address,
    work: Address,
    out: Address,
  ): void;
  /** Writes the value and the three slopes at each point of a polynomial of 3 x 3 x 3 powers in a cell of `size`. */
  evaluatePowers(count: number, points: Address, powers: Address, size: Address, out: Address): void;
  /**
   * Writes a matrix of 27 x 27 blocks of `block`² numbers as H + Hᵀ. `half` holds H's blocks by the pair of places
   * along x, then y, then z.
   */
  symmetrize(block: number, half: Address, out: Address): void;
  /**
   * Adds Cᵀ `element` C to the rows from `first` up to `end` of a sparse matrix of blocks. The element has `slots` x
   * `slots` blocks, and C's rows are those that `rows` picks of the compressed rows in `basis`, which holds the addresses
   * of their starts, columns and weights. `matrix` holds those of its starts, columns and values. `places` has an integer
   * for each column, all -1 before and after. `work` has room for a row of blocks and an integer for each column of C.
   */
  addElement(
    block: number,
    slots: number,
    rows: Address,
    element: Address,
    basis: Address,
    matrix: Address,
    first: number,
    end: number,
    places: Address,
    work: Address,
  ): void;
}
