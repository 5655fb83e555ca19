import { boundingBox, diagonalOf, union } from "../primitives/box.ts";
import { uniformKnots } from "./knots.ts";
import type { Model } from "./model.ts";

/** The direction along which a planar model is drawn out. */
export const THROUGH = uniformKnots(1, 1);

/** Values on the plane, repeated for the second layer of a net. */
export function twice(values: Float64Array): Float64Array {
  const both = new Float64Array(2 * values.length);
  both.set(values);
  both.set(values, values.length);
  return both;
}

/** A planar model drawn out from z = 0 to z = `thickness`. A volume is returned as it is. */
export function withThickness(model: Model, thickness: number): Model {
  if (!model.planar) return model;
  const patches = model.patches.map((patch) => {
    const half = patch.points.length / 2;
    const points = twice(patch.points.subarray(0, half));
    for (let at = 2; at < points.length; at += 3) points[at] = at < half ? 0 : thickness;
    return { ...patch, points };
  });
  return { ...model, patches };
}

/** The diagonal of a model's box, leaving out the thickness of a planar one. */
export const sizeOf = (model: Model): number =>
  diagonalOf(union(withThickness(model, 0).patches.map(({ points }) => boundingBox(points))));

/** A planar model as thick as it is wide, so that tolerances do not depend on its unit of length. */
export const proportioned = (model: Model): Model => (model.planar ? withThickness(model, sizeOf(model)) : model);
