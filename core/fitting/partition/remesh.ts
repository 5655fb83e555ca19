import { dot, minus, norm, plus, scaled, type Vector } from "../../geometry/primitives/vector.ts";
import { Foot } from "../../geometry/surfaces/triangle.ts";
import type { TriangleTree } from "../../geometry/surfaces/triangle-tree.ts";
import type { Surface } from "../../geometry/surfaces/types.ts";
import { Mesh } from "./cuttable-mesh.ts";

/** A mesh whose vertices include the anchors. */
export interface AnchoredMesh {
  surface: Surface;
  /** The vertex of each boundary node. */
  vertexOf: Map<number, number>;
}

/** An anchor is kept this share of its triangle away from the edges, so that no piece is empty. */
const MARGIN = 1e-3;
/** How far a collapse may move the surface, as a share of the edges' length. */
const TOLERANCE = 0.06;

function insertAnchors(mesh: Mesh, tree: TriangleTree, anchors: Map<number, Vector>): Map<number, number> {
  const pieces = new Map<number, number[]>();
  const vertexOf = new Map<number, number>();
  const drop = (triangle: number, point: Vector): Foot =>
    Object.assign(new Foot().drop(mesh.points, ...mesh.verticesOf(triangle), ...point), { triangle });
  for (const [node, point] of anchors) {
    const whole = tree.closest(point, 0).triangle;
    const candidates = pieces.get(whole) ?? [whole];
    const { triangle, s, t } = candidates
      .map((piece) => drop(piece, point))
      .reduce((a, b) => (b.squared < a.squared ? b : a));
    const place = mesh
      .verticesOf(triangle)
      .map((vertex, corner) => scaled(mesh.point(vertex), MARGIN + (1 - 3 * MARGIN) * [1 - s - t, s, t][corner]))
      .reduce(plus);
    vertexOf.set(node, mesh.splitTriangle(triangle, place));
    pieces.set(whole, [...candidates, mesh.labels.length - 2, mesh.labels.length - 1]);
  }
  return vertexOf;
}

/** Longest first, which keeps the angles from shrinking. Tells whether there was any. */
function splitLongEdges(mesh: Mesh, limit: number): boolean {
  const long: [length: number, a: number, b: number][] = [];
  for (let a = 0; a < mesh.fans.length; a++)
    for (const b of mesh.neighbours(a)) if (a < b && mesh.length(a, b) > limit) long.push([mesh.length(a, b), a, b]);
  for (const [, a, b] of long.sort((first, second) => second[0] - first[0])) mesh.splitEdge(a, b);
  return long.length > 0;
}

function canCollapse(mesh: Mesh, vertex: number, into: number, size: number): boolean {
  const ring = mesh.neighbours(vertex);
  const shared = ring.filter((other) => other !== into && mesh.leftOf(other, into) >= 0);
  if (shared.length !== 2 || shared.some((other) => mesh.fans[other].length <= 3)) return false;
  const step = minus(mesh.point(into), mesh.point(vertex));
  const negligible = norm(step) < TOLERANCE * size;
  return mesh.fans[vertex].every((triangle, at) => {
    const [b, c] = [ring[at], mesh.after(triangle, ring[at])];
    if (negligible || b === into || c === into) return true;
    const [before, after] = [mesh.normal(vertex, b, c), mesh.normal(into, b, c)];
    const height = Math.abs(dot(step, after)) / norm(after);
    return (
      dot(before, after) > 0.5 * norm(before) * norm(after) &&
      height < TOLERANCE * size &&
      mesh.length(into, b) < 1.5 * size
    );
  });
}

function collapseShortEdges(mesh: Mesh, limit: number, size: number, kept: Set<number>): void {
  for (let vertex = 0; vertex < mesh.fans.length; vertex++) {
    if (kept.has(vertex)) continue;
    const into = mesh
      .neighbours(vertex)
      .filter((other) => mesh.length(vertex, other) < limit)
      .sort((a, b) => mesh.length(vertex, a) - mesh.length(vertex, b))
      .find((other) => canCollapse(mesh, vertex, other, size));
    if (into !== undefined) mesh.collapse(vertex, into);
  }
}

/**
 * A copy of the surface with the anchors among its vertices, and with edges of about one length, so that neither the
 * partition nor its cost depends on how the surface was triangulated.
 */
export function remesh(tree: TriangleTree, anchors: Map<number, Vector>, size: number): AnchoredMesh {
  const mesh = new Mesh(tree.surface);
  const vertexOf = insertAnchors(mesh, tree, anchors);
  const kept = new Set(vertexOf.values());
  const coarsen = (share: number): void => collapseShortEdges(mesh, share * size, size, kept);
  for (const share of [0.1, 0.25]) coarsen(share);
  while (splitLongEdges(mesh, 1.3 * size));
  for (const share of [0.25, 0.4, 0.55, 0.55]) coarsen(share);
  const { surface, numbers } = mesh.compact();
  return { surface, vertexOf: new Map([...vertexOf].map(([node, vertex]) => [node, numbers[vertex]])) };
}
