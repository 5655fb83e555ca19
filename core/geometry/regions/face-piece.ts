import type { Face } from "../splines/model.ts";

/**
 * A part of a patch's face, where regions split it. In a model of n patches, piece k is the `Face` 6n + k. The pieces
 * of a face cover it once, and no condition then names the face itself.
 */
export interface FacePiece {
  face: Face;
  /** Six numbers a triangle: its corners' two parameters, along the face's `tangentAxesOf`. */
  triangles: Float64Array;
}
