import { InputError } from "../../base/errors.ts";
import type { Triple } from "../../base/triple.ts";
import { netStrides } from "../../geometry/splines/net.ts";
import { CORNER_BITS, edgesOf, HEX_FACES, keyOf, type PatchMesh, verticesAt } from "./mfem-topology.ts";

export interface GlobalNumbering {
  count: number;
  /** For each patch, the global number of each control point. */
  numbers: Int32Array[];
}

/** An edge, a face or the inside of a patch. Its points run from `origin`, fastest towards the first of `towards`. */
interface Block {
  origin: number;
  towards: number[];
  size: number;
  start: number;
}

/** The indices in a patch's net of the inner points of a block, in the block's order. */
function innerPoints(cell: number[], counts: Triple<number>, { origin, towards }: Block): number[] {
  const strides = netStrides(counts);
  const bitsOf = (vertex: number): number => CORNER_BITS[cell.indexOf(vertex)];
  const bits = bitsOf(origin);
  let points = [strides.reduce((sum, stride, axis) => sum + ((bits >> axis) & 1) * (counts[axis] - 1) * stride, 0)];
  for (const vertex of towards) {
    const axis = [1, 2, 4].indexOf(bits ^ bitsOf(vertex));
    if (axis < 0) throw new InputError("two elements have the vertices of one face in orders that do not conform");
    const step = (bits >> axis) & 1 ? -strides[axis] : strides[axis];
    const row = points;
    points = [];
    for (let index = 1; index < counts[axis] - 1; index++) for (const point of row) points.push(point + index * step);
  }
  return points;
}

/**
 * MFEM's numbering of control points: the vertices, then the inner points of all edges, of all faces and of all
 * patches. An edge runs from its lower vertex, and a face as the first patch that has it lists it. A square has
 * one control point along w.
 */
export function numberControlPoints(mesh: PatchMesh, counts: Triple<number>[]): GlobalNumbering {
  const block = (origin: number, ...towards: number[]): Block => ({ origin, towards, size: 0, start: 0 });
  const edges = new Map<string, Block>();
  const faces = new Map<string, Block>();
  const shared = (blocks: Map<string, Block>, vertices: number[], fresh: Block): Block => {
    const key = keyOf(vertices);
    const found = blocks.get(key) ?? fresh;
    blocks.set(key, found);
    return found;
  };
  const edge = (ends: number[]): Block => shared(edges, ends, block(Math.min(...ends), Math.max(...ends)));
  const face = (ring: number[]): Block => shared(faces, ring, block(ring[0], ring[1], ring[3]));

  for (const listed of mesh.edges) edge(listed.vertices);
  const insides = mesh.cells.map((vertices) => block(vertices[0], vertices[1], ...vertices.slice(3, 5)));
  const parts = mesh.cells.map((cell, patch) =>
    [
      ...cell.map((vertex) => ({ ...block(vertex), start: vertex })),
      ...edgesOf(cell).map(({ corners }) => edge(verticesAt(cell, corners))),
      ...(cell.length === 8 ? HEX_FACES : []).map(({ corners }) => face(verticesAt(cell, corners))),
      insides[patch],
    ].map((part) => {
      const points = innerPoints(cell, counts[patch], part);
      part.size = points.length;
      return { part, points };
    }),
  );

  let count = mesh.vertexCount;
  for (const part of [...edges.values(), ...faces.values(), ...insides]) {
    part.start = count;
    count += part.size;
  }
  const numbers = counts.map(([u, v, w], patch) => {
    const global = new Int32Array(u * v * w);
    for (const { part, points } of parts[patch]) {
      for (let index = 0; index < points.length; index++) global[points[index]] = part.start + index;
    }
    return global;
  });
  return { count, numbers };
}
