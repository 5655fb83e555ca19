/** Coordinates of a batch of points, an array a coordinate. */
export interface Points {
  x: Float64Array;
  y: Float64Array;
  z: Float64Array;
}

/** A scalar function of position: what physics hands to the assembler. */
export interface Field {
  /** The value, where it does not depend on position. */
  constant?: number;
  /** False where it may jump or kink, so that no polynomial should stand in for it. */
  smooth: boolean;
  /** Fills all of `out`, which is as long as the coordinate arrays. */
  evaluate(points: Points, out: Float64Array): void;
}

export const ONE: Field = { constant: 1, smooth: true, evaluate: (_, out) => void out.fill(1) };
