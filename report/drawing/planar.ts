import { boundingBox } from "../../core/geometry/primitives/box.ts";

/** A planar model's own thickness may dwarf it, so it is drawn as a thin plate. */
export function drawnThickness(points: Float64Array): number {
  const { low, high } = boundingBox(points);
  return 0.02 * Math.hypot(high[0] - low[0], high[1] - low[1]);
}

/** Points from z = 0 up, pressed to a thickness. */
export function flattened(points: Float64Array, thickness: number): Float64Array {
  const factor = thickness / boundingBox(points).high[2];
  return points.map((x, at) => (at % 3 === 2 ? factor * x : x));
}
