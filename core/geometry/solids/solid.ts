/** A face that no condition can take, since another body touches it. */
export const COVERED = -1;

/**
 * One or more bodies, each bounded by closed shells of triangles that turn anticlockwise seen from outside, a cavity's
 * included. Neighbouring triangles need not share vertices, or even whole sides: only their geometry is closed.
 */
export interface Solid {
  /** x, y and z of each vertex. */
  vertices: Float64Array;
  /** Three vertices a triangle. */
  triangles: Int32Array;
  /** For each triangle, its body. */
  bodyOf: Int32Array;
  /** For each triangle, its entry of `faces`, or `COVERED`. */
  faceOf: Int32Array;
  /** For each triangle, the body that touches it, or -1. Both sides of a contact are marked. */
  touching: Int32Array;
  bodies: { name?: string }[];
  /** A CAD file's faces. A plain mesh has one. Where regions split a face, each piece has an entry. */
  faces: SolidFace[];
  /** How far the triangles may lie from the true surface, and so the gap that a contact may have. */
  tolerance: number;
}

export interface SolidFace {
  /** As `inspect` lists it. */
  number: number;
  /** As #rrggbb. */
  colour?: string;
}
