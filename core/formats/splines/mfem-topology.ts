import { InputError } from "../../base/errors.ts";
import { type Face, faceOf } from "../../geometry/splines/model.ts";

/** Where each vertex of an MFEM hexahedron lies: bit `axis` is set at the end of that direction. */
export const CORNER_BITS = [0, 1, 3, 2, 4, 5, 7, 6];

/** MFEM's edges of a hexahedron, in its order, each along its parameter. */
const HEX_EDGES = [
  { axis: 0, corners: [0, 1] },
  { axis: 1, corners: [1, 2] },
  { axis: 0, corners: [3, 2] },
  { axis: 1, corners: [0, 3] },
  { axis: 0, corners: [4, 5] },
  { axis: 1, corners: [5, 6] },
  { axis: 0, corners: [7, 6] },
  { axis: 1, corners: [4, 7] },
  { axis: 2, corners: [0, 4] },
  { axis: 2, corners: [1, 5] },
  { axis: 2, corners: [2, 6] },
  { axis: 2, corners: [3, 7] },
];

/** MFEM's faces of a hexahedron, in its order, with our number for each side. */
export const HEX_FACES = [
  { side: 4, corners: [3, 2, 1, 0] },
  { side: 2, corners: [0, 1, 5, 4] },
  { side: 1, corners: [1, 2, 6, 5] },
  { side: 3, corners: [2, 3, 7, 6] },
  { side: 0, corners: [3, 0, 4, 7] },
  { side: 5, corners: [4, 5, 6, 7] },
];

/** A square is the bottom of a hexahedron, and its sides are what that keeps of the others. */
const within = <Part extends { corners: number[] }>(parts: Part[], cell: number[], least: number): Part[] =>
  parts
    .map((part) => ({ ...part, corners: part.corners.filter((corner) => corner < cell.length) }))
    .filter(({ corners }) => corners.length === least);

export const edgesOf = (cell: number[]): typeof HEX_EDGES => within(HEX_EDGES, cell, 2);

export interface ListedEdge {
  knotVector: number;
  /** The knots run from the first to the second. */
  vertices: number[];
}

/** The coarse mesh of an MFEM NURBS file, in which each hexahedron or square is a patch. */
export interface PatchMesh {
  cells: number[][];
  /** May be empty: MFEM then derives them. */
  edges: ListedEdge[];
  vertexCount: number;
}

export interface KnotChoice {
  knotVector: number;
  reversed: boolean;
}

export const verticesAt = (cell: number[], corners: number[]): number[] => corners.map((corner) => cell[corner]);

/** Names an edge or a face, whatever the order of its vertices. */
export const keyOf = (vertices: number[]): string => vertices.toSorted((a, b) => a - b).join(" ");

export function addTo<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

/** The patch faces that have each set of vertices. */
export function facesByVertices(cells: number[][]): Map<string, Face[]> {
  const faces = new Map<string, Face[]>();
  cells.forEach((cell, patch) => {
    for (const { side, corners } of within(HEX_FACES, cell, cell.length / 2))
      addTo(faces, keyOf(verticesAt(cell, corners)), faceOf(patch, side));
  });
  return faces;
}

/** The sizes at which the hash set of GCC's library grows, which reverses the order of its items. */
const SET_SIZES = [13, 29, 59, 127, 257, 541, 1109, 2357, 5087, 10273];

/**
 * The order in which MFEM lets patches decide which way a knot vector runs (Mesh::CorrectPatchTopoOrientations): that
 * of a hash set, which starts with the last. It matters, since MFEM saves every edge from its lower vertex.
 */
function decidingOrder(patches: number): number[] {
  const order: number[] = [];
  for (let patch = 0; patch < patches; patch++) {
    if (SET_SIZES.includes(patch)) order.reverse();
    order.push(patch);
  }
  return order.reverse();
}

/** The knot vector of each direction of each patch. It spreads to all directions that share an edge. */
export function chooseKnotVectors({ cells, edges }: PatchMesh): KnotChoice[][] {
  const axes = cells[0]?.length === 4 ? [0, 1] : [0, 1, 2];
  const listed = new Map(edges.map((edge) => [keyOf(edge.vertices), edge]));
  const directions = cells.flatMap((cell) =>
    axes.map((axis) =>
      edgesOf(cell)
        .filter((edge) => edge.axis === axis)
        .map((edge) => verticesAt(cell, edge.corners)),
    ),
  );
  const users = new Map<string, { direction: number; from: number }[]>();
  directions.forEach((parallel, direction) => {
    for (const edge of parallel) addTo(users, keyOf(edge), { direction, from: edge[0] });
  });

  const choices = new Array<KnotChoice>(directions.length);
  for (const seed of decidingOrder(cells.length).flatMap((patch) => axes.map((axis) => axes.length * patch + axis))) {
    if (choices[seed]) continue;
    const [first] = directions[seed];
    const source = listed.get(keyOf(first)) ?? { knotVector: seed, vertices: [Math.min(...first)] };
    choices[seed] = { knotVector: source.knotVector, reversed: source.vertices[0] !== first[0] };
    const reached = [seed];
    for (const current of reached) {
      for (const edge of directions[current]) {
        const key = keyOf(edge);
        if (edges.length > 0 && listed.get(key)?.knotVector !== source.knotVector) {
          throw new InputError(
            `patch ${Math.floor(current / axes.length)}: the edge ${key} must be listed under "edges" with the same knot vector as the edges parallel to it`,
          );
        }
        for (const { direction, from } of users.get(key) ?? []) {
          if (choices[direction]) continue;
          choices[direction] = {
            knotVector: source.knotVector,
            reversed: choices[current].reversed !== (from !== edge[0]),
          };
          reached.push(direction);
        }
        users.delete(key);
      }
    }
  }
  if (edges.length === 0) {
    // With no list, knot vectors count in the order of their first use.
    const numbers = new Map([...new Set(choices.map(({ knotVector }) => knotVector))].map((seed, at) => [seed, at]));
    for (const choice of choices) choice.knotVector = numbers.get(choice.knotVector) as number;
  }
  return cells.map((_, patch) => choices.slice(axes.length * patch, axes.length * (patch + 1)));
}
