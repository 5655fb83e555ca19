import { uniformKnots } from "../splines/knots.ts";
import type { Model } from "../splines/model.ts";

const RADII = [9, 11];

/** A quarter of the unit circle as a rational quadratic: cosine, sine and weight of each control point. */
const QUARTER_CIRCLE = [
  [1, 0, 1],
  [1, 1, Math.SQRT1_2],
  [0, 1, 1],
];

/**
 * The exact octant x, y, z ≥ 0 between the spheres of radius 9 and 11, as one element. u is the longitude, v the
 * latitude and w the radius. Side v1 is collapsed onto the z axis.
 */
export function hollowSphereOctant(): Model {
  const points: number[] = [];
  const weights: number[] = [];
  for (const radius of RADII) {
    for (const [spread, height, latitudeWeight] of QUARTER_CIRCLE) {
      for (const [x, y, longitudeWeight] of QUARTER_CIRCLE) {
        points.push(radius * spread * x, radius * spread * y, radius * height);
        weights.push(latitudeWeight * longitudeWeight);
      }
    }
  }
  const arc = uniformKnots(2, 1);
  return {
    patches: [
      { axes: [arc, arc, uniformKnots(1, 1)], points: Float64Array.from(points), weights: Float64Array.from(weights) },
    ],
  };
}
