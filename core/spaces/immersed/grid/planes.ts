import { distanceAt } from "../../../geometry/primitives/vector.ts";
import { nextCorner } from "../../../geometry/surfaces/edges.ts";
import type { Skin } from "./skin.ts";
import { areaVector } from "./skin.ts";

/** A plane across one axis that would be a good place for a knot. */
export interface Plane {
  at: number;
  /** Of the flat faces in it. */
  area: number;
  /** Of the edges in it at which the conditions change. */
  border: number;
}

/** As shares of the size: what counts as lying in a plane, and how far behind it such a vertex is put. */
const FLAT = 1e-6;
export const CLEARANCE = 1e-10;

interface Span extends Plane {
  low: number;
  high: number;
}

function findSpans(skin: Skin, axis: number, conditionOf: (triangle: number) => number): Span[] {
  const { vertices, triangles, across } = skin;
  const reach = FLAT * skin.size;
  const found: Plane[] = [];
  const heightOf = (corner: number): number => vertices[3 * triangles[corner] + axis];
  const level = (side: number): boolean => Math.abs(heightOf(side) - heightOf(nextCorner(side))) <= reach;
  for (let side = 0; side < triangles.length; side++) {
    if (!level(side)) continue;
    const triangle = Math.floor(side / 3);
    const flat = side % 3 === 0 && level(side + 1);
    const area = flat ? Math.abs(areaVector(skin, triangle)[axis]) : 0;
    const changes = across[side] > triangle && conditionOf(across[side]) !== conditionOf(triangle);
    const border = changes ? distanceAt(vertices, triangles[side], vertices, triangles[nextCorner(side)]) : 0;
    if (area > (10 * reach) ** 2 || border > 100 * reach) found.push({ at: heightOf(side), area, border });
  }
  const spans: Span[] = [];
  for (const { at, area, border } of found.sort((a, b) => a.at - b.at)) {
    if (!(at - reach <= spans[spans.length - 1]?.high))
      spans.push({ at, low: at - reach, high: at, area: 0, border: 0 });
    const span = spans[spans.length - 1];
    span.area += area;
    span.border += border;
    if (area > 0) span.at += ((at - span.at) * area) / span.area;
    span.high = at + reach;
  }
  // A long run of them is a gentle slope, not a plane.
  return spans.filter(({ low, high }) => high - low < 8 * reach);
}

/**
 * Finds the planes across an axis, and moves the vertices in them a hair's breadth into the solid. No vertex then lies
 * on a knot, so cutting has no special cases, and a flat face belongs to the cell behind it.
 */
export function clearPlanes(skin: Skin, axis: number, conditionOf: (triangle: number) => number): Plane[] {
  const { vertices, triangles } = skin;
  const spans = findSpans(skin, axis, conditionOf);
  const spanOf = new Int32Array(vertices.length / 3).map((_, vertex) => {
    const height = vertices[3 * vertex + axis];
    let [first, end] = [0, spans.length];
    while (first < end) {
      const middle = (first + end) >> 1;
      if (spans[middle].high < height) first = middle + 1;
      else end = middle;
    }
    return first < spans.length && spans[first].low <= height ? first : -1;
  });
  // Flat faces say which side is inside. A vertex on none goes the way of its neighbours.
  const facing = new Float64Array(spanOf.length);
  const leaning = new Float64Array(spanOf.length);
  for (let corner = 0; corner < triangles.length; corner++) {
    const vertex = triangles[corner];
    const span = spanOf[vertex];
    if (span < 0) continue;
    const next = triangles[nextCorner(corner)];
    const last = triangles[nextCorner(nextCorner(corner))];
    if (spanOf[next] === span && spanOf[last] === span)
      facing[vertex] += areaVector(skin, Math.floor(corner / 3))[axis];
    else leaning[vertex] += vertices[3 * next + axis] + vertices[3 * last + axis] - 2 * spans[span].at;
  }
  spanOf.forEach((span, vertex) => {
    if (span < 0) return;
    const flat = Math.abs(facing[vertex]) > (FLAT * skin.size) ** 2;
    const above = flat ? facing[vertex] < 0 : leaning[vertex] > 0;
    vertices[3 * vertex + axis] = spans[span].at + (above ? CLEARANCE : -CLEARANCE) * skin.size;
  });
  return spans.map(({ at, area, border }) => ({ at, area, border }));
}
