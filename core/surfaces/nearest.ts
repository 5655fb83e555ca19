import { cross, distance, dot, minus, plus, scaled, type Vector } from "../geometry/vector.ts";
import { mapTriple, type Triple } from "../splines/model.ts";

export const blend = (corners: Triple<Vector>, weights: Triple<number>): Vector =>
  corners.map((corner, at) => scaled(corner, weights[at])).reduce(plus);

/** The point of a triangle that is nearest to `point`, as weights of its corners. The triangle may be flat. */
export function nearestInTriangle(point: Vector, corners: Triple<Vector>): { weights: Triple<number>; gap: number } {
  const offsets = mapTriple(corners, (corner) => minus(corner, point));
  const normal = cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]));
  const areas = mapTriple(offsets, (_, at) => dot(normal, cross(offsets[(at + 1) % 3], offsets[(at + 2) % 3])));
  const projected = mapTriple(areas, (area) => area / (areas[0] + areas[1] + areas[2]));
  const onSides = mapTriple(offsets, (from, side) => {
    const edge = minus(offsets[(side + 1) % 3], from);
    const share = Math.min(1, Math.max(0, -dot(from, edge) / dot(edge, edge) || 0));
    return mapTriple(offsets, (_, at) => (at === side ? 1 - share : at === (side + 1) % 3 ? share : 0));
  });
  return (projected.every((weight) => weight >= 0) ? [projected, ...onSides] : onSides)
    .map((weights) => ({ weights, gap: distance(blend(corners, weights), point) }))
    .reduce((best, each) => (each.gap < best.gap ? each : best));
}
