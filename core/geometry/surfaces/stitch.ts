import { InputError } from "../../base/errors.ts";
import type { Triple } from "../../base/triple.ts";
import { boundingBox, forOverlappingPairs, padded } from "../primitives/box.ts";
import { cross, distanceAt, dot, formatVector, minus, norm, vectorAt } from "../primitives/vector.ts";
import { nextCorner } from "./edges.ts";
import type { Surface } from "./types.ts";

/** Beyond these, the surface is not slit but shredded, and the search would take long. */
export const MOST_OPEN_SIDES = 100_000;
const MOST_PAIRS = 2_000_000;

function liesInsideEdge(vertices: Float64Array, vertex: number, [from, to]: number[], tolerance: number): boolean {
  if (vertex === from || vertex === to) return false;
  const edge = minus(vectorAt(vertices, to), vectorAt(vertices, from));
  const offset = minus(vectorAt(vertices, vertex), vectorAt(vertices, from));
  const share = dot(offset, edge) / dot(edge, edge);
  return share > 0 && share < 1 && norm(cross(offset, edge)) <= tolerance * norm(edge);
}

/** For each open side that has any, the ends of other open sides that lie on it. */
function hangingVertices(
  { vertices, triangles }: Surface,
  open: number[],
  tolerance: number,
): Map<number, Set<number>> {
  const shredded = (): InputError =>
    new InputError(
      `the surface is open along ${open.length} edges, as at ${formatVector(vectorAt(vertices, triangles[open[0]]))}. Merge its vertices and fill its holes`,
    );
  if (open.length > MOST_OPEN_SIDES) throw shredded();
  const edges = open.map((side) => [triangles[side], triangles[nextCorner(side)]]);
  const boxes = edges.map((ends) =>
    padded(boundingBox(new Float64Array(ends.flatMap((vertex) => vectorAt(vertices, vertex)))), tolerance),
  );
  const hanging = new Map<number, Set<number>>();
  const collect = (edge: number, other: number): void => {
    for (const vertex of edges[other]) {
      if (!liesInsideEdge(vertices, vertex, edges[edge], tolerance)) continue;
      hanging.set(open[edge], (hanging.get(open[edge]) ?? new Set<number>()).add(vertex));
    }
  };
  let pairs = 0;
  forOverlappingPairs(boxes, (first, second) => {
    if (++pairs > MOST_PAIRS) throw shredded();
    collect(first, second);
    collect(second, first);
  });
  return hanging;
}

/** Each side of the triangle is given as its first corner, followed by the vertices that hang on it. */
function splitTriangle(sides: Triple<number[]>, pieces: number[]): void {
  const divided = sides.findIndex((side) => side.length > 1);
  if (divided < 0) {
    pieces.push(sides[0][0], sides[1][0], sides[2][0]);
    return;
  }
  const [base, after, before] = [sides[divided], sides[(divided + 1) % 3], sides[(divided + 2) % 3]];
  const middle = base.length >> 1;
  splitTriangle([base.slice(0, middle), [base[middle]], before], pieces);
  splitTriangle([base.slice(middle), after, [before[0]]], pieces);
}

/** Closes slits of no width, which T-junctions and dropped flat triangles leave, by splitting the triangles beside them. */
export function stitchSlits(surface: Surface, open: number[], tolerance: number): Surface & { parents: Int32Array } {
  const { vertices, triangles } = surface;
  const hanging = hangingVertices(surface, open, tolerance);
  const sideAt = (side: number): number[] => {
    const along = (vertex: number): number => distanceAt(vertices, vertex, vertices, triangles[side]);
    return [triangles[side], ...[...(hanging.get(side) ?? [])].sort((a, b) => along(a) - along(b))];
  };
  const pieces: number[] = [];
  const parents: number[] = [];
  for (let at = 0; at < triangles.length; at += 3) {
    if (hanging.has(at) || hanging.has(at + 1) || hanging.has(at + 2))
      splitTriangle([sideAt(at), sideAt(at + 1), sideAt(at + 2)], pieces);
    else pieces.push(triangles[at], triangles[at + 1], triangles[at + 2]);
    while (3 * parents.length < pieces.length) parents.push(at / 3);
  }
  return { vertices, triangles: new Int32Array(pieces), parents: new Int32Array(parents) };
}
