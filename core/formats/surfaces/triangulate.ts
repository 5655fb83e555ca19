import earcut from "earcut";
import {
  cross,
  distance,
  dot,
  minus,
  norm,
  plus,
  scaled,
  type Vector,
  vectorAt,
} from "../../geometry/primitives/vector.ts";
import type { Polygons } from "./polygons.ts";

const FIRST_DIAGONAL = [0, 1, 2, 0, 2, 3];
const SECOND_DIAGONAL = [1, 2, 3, 1, 3, 0];

const normalOf = (a: Vector, b: Vector, c: Vector): Vector => cross(minus(b, a), minus(c, a));

/** Along the shorter diagonal, unless only the other lies inside. */
function splitQuad([a, b, c, d]: Vector[]): number[] {
  const firstInside = dot(normalOf(a, b, c), normalOf(a, c, d)) > 0;
  const secondInside = dot(normalOf(b, c, d), normalOf(b, d, a)) > 0;
  const first = firstInside === secondInside ? distance(a, c) <= distance(b, d) : firstInside;
  return first ? FIRST_DIAGONAL : SECOND_DIAGONAL;
}

/** Cuts ears off the polygon as it is seen along its mean normal. */
function splitPolygon(points: Vector[]): number[] {
  const offsets = points.map((point) => minus(point, points[0]));
  const normal = offsets.map((offset, at) => cross(offset, offsets[(at + 1) % offsets.length])).reduce(plus);
  if (norm(normal) === 0) return [];
  const unitNormal = scaled(normal, 1 / norm(normal));
  const along = cross(unitNormal, Math.abs(unitNormal[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]);
  const across = cross(unitNormal, along);
  return earcut(offsets.flatMap((offset) => [dot(offset, along), dot(offset, across)]));
}

/** Triangles over the same vertices. They may turn either way. */
export function triangulate({ vertices, corners, ends }: Polygons): Int32Array {
  if (corners.length === 3 * ends.length) return corners;
  const triangles: number[] = [];
  ends.forEach((end, index) => {
    const face = [...corners.subarray(ends[index - 1] ?? 0, end)];
    const points = face.map((vertex) => vectorAt(vertices, vertex));
    const order = face.length === 3 ? [0, 1, 2] : face.length === 4 ? splitQuad(points) : splitPolygon(points);
    for (const corner of order) triangles.push(face[corner]);
  });
  return new Int32Array(triangles);
}
