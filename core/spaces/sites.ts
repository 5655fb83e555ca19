import type { Points } from "../base/field.ts";
import type { Face } from "../geometry/splines/model.ts";

/** Points spread over a body or a face, which follow the shape. */
export interface SiteSet {
  count: number;
  /** The length across it, on the shape as stored. */
  size: number;
  /** The volume or area that each point stands for. */
  measures: Float64Array;
  /**
   * Three numbers a point. In a body, the gradient of a function that follows the shape, which has length 1 and a
   * random direction on the shape as stored. On a face, a unit normal.
   */
  directions: Float64Array;
  /** Those on the shape as stored. */
  storedDirections: Float64Array;
  points(): Points;
}

/** Where a reduced model looks at the coefficients of a case. The arrays last until the next shape. */
export interface Sites {
  body(body: number): SiteSet;
  face(face: Face): SiteSet;
  /** Sets that cover wherever a body may touch another. */
  skin(body: number): SiteSet[];
}

/** With coefficients that vary in space, a feature must not hide between the sites; but they are this many at most. */
export const MOST_SITES = 12_000;

/** Unit vectors spread evenly over all directions, in an order that looks random: three numbers each. */
export function spreadDirections(count: number, seed: number): Float64Array {
  const directions = new Float64Array(3 * count);
  for (let at = 0; at < count; at++) {
    // The additive sequence of the plastic number.
    const z = 2 * (((at + seed) * 0.7548776662466927) % 1) - 1;
    const turn = 2 * Math.PI * (at + seed) * 0.5698402909980532;
    const radius = Math.sqrt(1 - z * z);
    directions.set([radius * Math.cos(turn), radius * Math.sin(turn), z], 3 * at);
  }
  return directions;
}
