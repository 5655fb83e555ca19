import { mapTriple } from "../../base/triple.ts";
import { distanceAt, type Vector, vectorAt } from "../primitives/vector.ts";
import { determinantAt, evaluatePatch } from "../splines/evaluate.ts";
import { type Face, faceOf, normalAxisOf, type Patch, SIDES, tangentAxesOf } from "../splines/model.ts";
import { facePatch, netCounts, netStrides, outwardSign } from "../splines/net.ts";

/** What the search for interfaces needs to know of a face. */
export interface FaceShape {
  face: Face;
  surface: Patch;
  /** Control points along each of its directions. */
  counts: [number, number];
  /** The first direction fastest. */
  corners: Vector[];
  /** Of its longest control polygon in each direction. */
  lengths: [number, number];
  /** For each direction, whether it has no length. */
  collapsed: [boolean, boolean];
  /** How far away another face may be and still be a candidate: small beside this face and its patch's thickness. */
  reach: number;
  /** 1 where the surface's normal points out of the patch, -1 where it points in, 0 where the patch does not tell. */
  outward: number;
}

/** A direction is collapsed when it is shorter than this share of the patch's length that way. */
const COLLAPSED_SHARE = 1e-5;
const REACH_SHARE = 1e-2;
const INNER_POINTS = [0.23, 0.71];

/** The length of the longest control polygon along an axis. */
function longestLine({ axes, points }: Patch, axis: number): number {
  const counts = netCounts(axes);
  const stride = netStrides(counts)[axis];
  const block = stride * counts[axis];
  let longest = 0;
  for (let start = 0; 3 * start < points.length; start += block) {
    for (let line = start; line < start + stride; line++) {
      let length = 0;
      for (let at = line + stride; at < start + block; at += stride)
        length += distanceAt(points, at, points, at - stride);
      longest = Math.max(longest, length);
    }
  }
  return longest;
}

/** The sign of the Jacobian, or 0 where a few samples disagree. */
function handedness(patch: Patch): number {
  const { jacobians } = evaluatePatch(patch, [INNER_POINTS, INNER_POINTS, INNER_POINTS]);
  const sign = Math.sign(determinantAt(jacobians, 0));
  for (let sample = 1; 9 * sample < jacobians.length; sample++) {
    if (Math.sign(determinantAt(jacobians, sample)) !== sign) return 0;
  }
  return sign;
}

export function faceShapes(patch: Patch, index: number): FaceShape[] {
  const lengths = mapTriple(patch.axes, (_, axis) => longestLine(patch, axis));
  const hand = handedness(patch);
  return SIDES.map((_, side) => {
    const face = faceOf(index, side);
    const surface = facePatch(patch, face);
    const [columns, rows] = netCounts(surface.axes);
    const [first, second] = tangentAxesOf(face);
    const width = longestLine(surface, 0);
    const height = longestLine(surface, 1);
    return {
      face,
      surface,
      counts: [columns, rows],
      corners: [0, columns - 1, columns * (rows - 1), columns * rows - 1].map((at) => vectorAt(surface.points, at)),
      lengths: [width, height],
      collapsed: [width <= COLLAPSED_SHARE * lengths[first], height <= COLLAPSED_SHARE * lengths[second]],
      reach: REACH_SHARE * Math.min(width, height, lengths[normalAxisOf(face)]),
      outward: hand * outwardSign(face),
    };
  });
}
