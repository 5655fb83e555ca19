import { Groups } from "../../base/disjoint-sets.ts";
import { cross, distanceAt, minus, norm, vectorAt } from "../primitives/vector.ts";
import { nextCorner } from "./edges.ts";
import { TripleIndex } from "./triple-index.ts";
import type { Surface } from "./types.ts";

/** In tolerances. Wide cells keep most searches to one. */
const CELL_WIDTH = 16;

/** Joins the two ends of each edge that is no longer than `tolerance`. */
export function weldShortEdges({ vertices, triangles }: Surface, tolerance: number): Surface {
  const groups = new Groups(vertices.length / 3);
  triangles.forEach((from, side) => {
    const to = triangles[nextCorner(side)];
    if (distanceAt(vertices, from, vertices, to) <= tolerance) groups.merge(from, to);
  });
  return { vertices, triangles: triangles.map((vertex) => groups.leader(vertex)) };
}

/** Joins each vertex to an earlier one within `tolerance`, whatever the triangles say. */
export function weldNearVertices({ vertices, triangles }: Surface, tolerance: number): Surface {
  const count = vertices.length / 3;
  const cells = new TripleIndex(count);
  const lastInCell = new Int32Array(count).fill(-1);
  const earlierInCell = new Int32Array(count);
  // Measured from the first vertex, so that cell numbers stay small however far the shape is from the origin.
  const cellAt = (vertex: number, axis: number, shift: number): number =>
    Math.round((vertices[3 * vertex + axis] - vertices[axis] + shift) / (CELL_WIDTH * tolerance));
  const findNear = (vertex: number): number | undefined => {
    for (let x = cellAt(vertex, 0, -tolerance); x <= cellAt(vertex, 0, tolerance); x++) {
      for (let y = cellAt(vertex, 1, -tolerance); y <= cellAt(vertex, 1, tolerance); y++) {
        for (let z = cellAt(vertex, 2, -tolerance); z <= cellAt(vertex, 2, tolerance); z++) {
          for (let other = lastInCell[cells.find(x, y, z)] ?? -1; other >= 0; other = earlierInCell[other]) {
            if (distanceAt(vertices, vertex, vertices, other) <= tolerance) return other;
          }
        }
      }
    }
    return undefined;
  };
  const keep = (vertex: number): number => {
    const cell = cells.add(cellAt(vertex, 0, 0), cellAt(vertex, 1, 0), cellAt(vertex, 2, 0));
    earlierInCell[vertex] = lastInCell[cell];
    lastInCell[cell] = vertex;
    return vertex;
  };
  const leaders = new Int32Array(count).map((_, vertex) => findNear(vertex) ?? keep(vertex));
  return { vertices, triangles: triangles.map((vertex) => leaders[vertex]) };
}

/** Drops the triangles that are no higher than `tolerance`, and all but the first of those on the same vertices. */
export function dropFlatAndRepeated({ vertices, triangles }: Surface, tolerance: number): Surface {
  const seen = new TripleIndex(triangles.length / 3);
  const kept = new Int32Array(triangles.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const [i, j, k] = [triangles[at], triangles[at + 1], triangles[at + 2]];
    const [a, b, c] = [vectorAt(vertices, i), vectorAt(vertices, j), vectorAt(vertices, k)];
    const [ab, bc, ca] = [minus(b, a), minus(c, b), minus(a, c)];
    if (norm(cross(ab, bc)) <= tolerance * Math.max(norm(ab), norm(bc), norm(ca))) continue;
    const count = seen.size;
    if (seen.add(Math.min(i, j, k), Math.max(i, j, k), i + j + k) === count) kept.set([i, j, k], 3 * count);
  }
  return { vertices, triangles: kept.slice(0, 3 * seen.size) };
}

export function dropUnusedVertices({ vertices, triangles }: Surface): Surface {
  const used = new Uint8Array(vertices.length / 3);
  for (const vertex of triangles) used[vertex] = 1;
  let count = 0;
  const numbers = new Int32Array(used.length).map((_, vertex) => (used[vertex] ? count++ : -1));
  const kept = new Float64Array(3 * count);
  vertices.forEach((value, at) => {
    const number = numbers[Math.floor(at / 3)];
    if (number >= 0) kept[3 * number + (at % 3)] = value;
  });
  return { vertices: kept, triangles: triangles.map((vertex) => numbers[vertex]) };
}
