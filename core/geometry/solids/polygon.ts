import { dot, minus, plus, scaled, type Vector } from "../primitives/vector.ts";

/** The corners of a flat, convex polygon, in order. */
export type Polygon = Vector[];

export interface Plane {
  point: Vector;
  /** Of unit length. */
  normal: Vector;
}

export const heightOver = ({ point, normal }: Plane, at: Vector): number => dot(minus(at, point), normal);

export const middleOf = (polygon: Polygon): Vector => scaled(polygon.reduce(plus), 1 / polygon.length);

/** What lies on the side of the plane that its normal shows. Corners within `snap` of the plane count as on it. */
export function clip(polygon: Polygon, plane: Plane, snap = 0): Polygon {
  const heights = polygon.map((corner) => heightOver(plane, corner)).map((h) => (Math.abs(h) > snap ? h : 0));
  const kept: Polygon = [];
  polygon.forEach((corner, at) => {
    const next = (at + 1) % polygon.length;
    if (heights[at] >= 0) kept.push(corner);
    if (heights[at] * heights[next] >= 0) return;
    kept.push(plus(corner, scaled(minus(polygon[next], corner), heights[at] / (heights[at] - heights[next]))));
  });
  return kept;
}
