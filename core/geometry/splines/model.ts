import type { Triple } from "../../base/triple.ts";
import type { KnotVector } from "./knots.ts";

/** A tensor-product B-spline or NURBS volume. Control points run u fastest, then v, then w. */
export interface Patch {
  axes: Triple<KnotVector>;
  /** Cartesian x, y, z of each control point, not multiplied by its weight. */
  points: Float64Array;
  /** Positive. Absent on polynomial patches. */
  weights?: Float64Array;
}

/** Side `face % 6` of patch `Math.floor(face / 6)`, with sides in the order of `SIDES`. */
export type Face = number;

export interface BoundaryLabel {
  name: string;
  faces: Face[];
}

/** One multi-patch spline volume. */
export interface Model {
  patches: Patch[];
  /** The pairs of faces that the file says are joined. More may be found from the geometry. */
  declaredInterfaces?: [Face, Face][];
  /** Faces that the file says are on the boundary. Two of them that coincide are a crack, and are not glued. */
  declaredBoundary?: Face[];
  labels?: BoundaryLabel[];
  /** Drawn out from the plane z = 0, along w, by one linear element. Its sides w0 and w1 are not on the boundary. */
  planar?: boolean;
}

/** A scalar B-spline function on one patch, over the parameters of that patch. Coefficients run u fastest. */
export interface ScalarSpline {
  axes: Triple<KnotVector>;
  coefficients: Float64Array;
}

export const SIDES = ["u0", "u1", "v0", "v1", "w0", "w1"] as const;
export type SideName = (typeof SIDES)[number];

export const faceOf = (patch: number, side: number): Face => 6 * patch + side;
export const patchOf = (face: Face): number => Math.floor(face / 6);
export const normalAxisOf = (face: Face): number => (face % 6) >> 1;
/** 0 where the normal parameter starts, 1 where it ends. */
export const endOf = (face: Face): number => face % 2;

/** The two parameter directions that run along a face, in ascending order. */
export function tangentAxesOf(face: Face): [number, number] {
  const normal = normalAxisOf(face);
  return [normal === 0 ? 1 : 0, normal === 2 ? 1 : 2];
}

export const describeFace = (face: Face): string => `patch ${patchOf(face)} side ${SIDES[face % 6]}`;

/** For each patch, the derivatives by x, y and z of each control point. A shared point's is the sum over its copies. */
export type ControlPointGradient = Float64Array[];
