import type { Triple } from "../../base/triple.ts";

/** One closed, manifold shell of triangles that turn anticlockwise seen from outside, in the file's units. */
export interface Surface {
  /** x, y and z of each vertex. Every vertex belongs to a triangle. */
  vertices: Float64Array;
  /** Three vertices a triangle. */
  triangles: Int32Array;
}

/** Right-handed hexahedral blocks that meet in whole faces, in one piece with a manifold boundary. */
export interface Template {
  /** x, y and z of each node, numbered as in the file but from 0. A node may belong to no block. */
  nodes: Float64Array;
  /** Eight nodes a block, in VTK's order: round the bottom face, then round the top face. */
  blocks: Int32Array;
}

/** Where each node of the template's boundary, counted from 0, lies on a surface. */
export type Anchors = Map<number, Triple<number>>;

/** The content of a file, with what messages call it. */
export interface NamedFile {
  name: string;
  bytes: Uint8Array;
}
