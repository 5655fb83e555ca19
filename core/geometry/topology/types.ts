import type { Face } from "../splines/model.ts";

/** Two faces that are glued. Directions on a face are those of `tangentAxesOf`. */
export interface Interface {
  /** The lower face first. Both may belong to one patch: a seam. */
  faces: [Face, Face];
  /** Whether the first direction of the first face runs along the second direction of the second. */
  swapped: boolean;
  /** For each direction of the first face, whether its partner runs the other way. */
  reversed: [boolean, boolean];
}

/** A face that is a curve or a point. */
export interface CollapsedFace {
  face: Face;
  /** For each direction of the face, whether moving along it stays in one place. */
  along: [boolean, boolean];
}

/** How patches meet. Every face is in exactly one list, and lists ascend by face, so members of a family compare equal. */
export interface Topology {
  interfaces: Interface[];
  collapsed: CollapsedFace[];
  boundary: Face[];
  /** Of a planar model: every side w0 and w1. */
  lids?: Face[];
}
