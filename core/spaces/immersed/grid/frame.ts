import type { Triple } from "../../../base/triple.ts";
import { mapTriple } from "../../../base/triple.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import { cross, dot, minus, norm, plus, scaled, vectorAt } from "../../../geometry/primitives/vector.ts";
import type { Solid } from "../../../geometry/solids/solid.ts";

/** The grid's place in the model: its origin, and the unit vectors along its axes. */
export interface Frame {
  origin: Vector;
  axes: Triple<Vector>;
}

export const WORLD_AXES: Triple<Vector> = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export const turnToGrid = ({ axes }: Frame, vector: Vector): Vector => mapTriple(axes, (axis) => dot(axis, vector));
export const toGrid = (frame: Frame, point: Vector): Vector => turnToGrid(frame, minus(point, frame.origin));
export const turnToWorld = ({ axes: [a, b, c] }: Frame, [x, y, z]: Vector): Vector => [
  a[0] * x + b[0] * y + c[0] * z,
  a[1] * x + b[1] * y + c[1] * z,
  a[2] * x + b[2] * y + c[2] * z,
];
export const toWorld = (frame: Frame, point: Vector): Vector => plus(frame.origin, turnToWorld(frame, point));

/** Normals that agree to about this angle are one direction. */
const SAME_ANGLE = 1e-3;
/** A direction with a smaller share of the area does not turn the grid. */
const LEAST_SHARE = 0.01;
/** Walls are taken to lean by up to this angle. */
const DRAFT = 0.06;
/** The model's own axis is kept where it is this close. */
const ALIGNED = 1e-6;

const unit = (vector: Vector): Vector => scaled(vector, 1 / norm(vector));

/** Sums of the area vectors of parallel triangles, either way up, that have a fair share of the area. Largest first. */
function flatDirections({ vertices, triangles }: Solid): Vector[] {
  const sums = new Map<number, Vector>();
  let total = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const corner = vectorAt(vertices, triangles[at]);
    const normal = cross(
      minus(vectorAt(vertices, triangles[at + 1]), corner),
      minus(vectorAt(vertices, triangles[at + 2]), corner),
    );
    const area = norm(normal);
    if (area === 0) continue;
    total += area;
    const sign = dot(normal, [0.7548, 0.5698, 0.3247]) < 0 ? -1 : 1;
    let key = 0;
    for (const part of normal) key = key * 4096 + Math.round((sign * part) / area / SAME_ANGLE);
    const sum = sums.get(key);
    if (sum) for (let axis = 0; axis < 3; axis++) sum[axis] += sign * normal[axis];
    else sums.set(key, scaled(normal, sign));
  }
  return [...sums.values()].filter((sum) => norm(sum) > LEAST_SHARE * total).sort((a, b) => norm(b) - norm(a));
}

/** Turns the grid to the largest flat faces, so that knots can lie on them. */
export function frameOf(solid: Solid): Frame {
  const origin = vectorAt(solid.vertices, solid.triangles[0]);
  const directions = flatDirections(solid).map(unit);
  const tidy = (direction: Vector): Vector =>
    WORLD_AXES.find((axis) => norm(cross(axis, direction)) < ALIGNED) ?? direction;
  if (directions.length === 0) return { origin, axes: WORLD_AXES };
  // A part with drafted walls was drawn along the axes of its other flat faces.
  const others = directions.filter((direction) => Math.abs(dot(direction, directions[0])) < DRAFT);
  const drawn = others.flatMap((a) =>
    others.filter((b) => Math.abs(dot(a, b)) < SAME_ANGLE).map((b) => unit(cross(a, b))),
  );
  const first = tidy(drawn.find((axis) => norm(cross(axis, directions[0])) < DRAFT) ?? directions[0]);
  const [squarest] = WORLD_AXES.toSorted((a, b) => Math.abs(dot(a, first)) - Math.abs(dot(b, first)));
  const other = directions.find((direction) => Math.abs(dot(direction, first)) < SAME_ANGLE) ?? squarest;
  const second = tidy(unit(minus(other, scaled(first, dot(other, first)))));
  if (WORLD_AXES.includes(first) && WORLD_AXES.includes(second)) return { origin, axes: WORLD_AXES };
  const square = unit(minus(second, scaled(first, dot(second, first))));
  return { origin, axes: [square, cross(first, square), first] };
}
