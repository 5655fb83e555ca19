import { InputError } from "../../base/errors.ts";
import type { Triple } from "../../base/triple.ts";
import { type Face, faceOf } from "../../geometry/splines/model.ts";

/** Where each vertex of an MFEM hexahedron lies: bit `axis` is set at the end of that direction. */
export const CORNER_BITS = [0, 1, 3, 2, 4, 5, 7, 6];

/** MFEM's edges of a hexahedron, in its order, each along its parameter. */
export const HEX_EDGES = [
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

export interface ListedEdge {
  knotVector: number;
  /** The knots run from the first to the second. */
  vertices: number[];
}

/** The coarse mesh of an MFEM NURBS file, in which each hexahedron is a patch. */
export interface PatchMesh {
  hexahedra: number[][];
  /** May be empty: MFEM then derives them. */
  edges: ListedEdge[];
  vertexCount: number;
}

export interface KnotChoice {
  knotVector: number;
  reversed: boolean;
}

export const verticesAt = (hexahedron: number[], corners: number[]): number[] =>
  corners.map((corner) => hexahedron[corner]);

/** Names an edge or a face, whatever the order of its vertices. */
export const keyOf = (vertices: number[]): string => vertices.toSorted((a, b) => a - b).join(" ");

export function addTo<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

/** The patch faces that have each set of four vertices. */
export function facesByVertices(hexahedra: number[][]): Map<string, Face[]> {
  const faces = new Map<string, Face[]>();
  hexahedra.forEach((hexahedron, patch) => {
    for (const { side, corners } of HEX_FACES)
      addTo(faces, keyOf(verticesAt(hexahedron, corners)), faceOf(patch, side));
  });
  return faces;
}

/** The knot vector of each direction of each patch. It spreads to all directions that share an edge. */
export function chooseKnotVectors({ hexahedra, edges }: PatchMesh): Triple<KnotChoice>[] {
  const listed = new Map(edges.map((edge) => [keyOf(edge.vertices), edge]));
  const directions = hexahedra.flatMap((hexahedron) =>
    [0, 1, 2].map((axis) =>
      HEX_EDGES.filter((edge) => edge.axis === axis).map((edge) => verticesAt(hexahedron, edge.corners)),
    ),
  );
  const users = new Map<string, { direction: number; from: number }[]>();
  directions.forEach((parallel, direction) => {
    for (const edge of parallel) addTo(users, keyOf(edge), { direction, from: edge[0] });
  });

  const choices = new Array<KnotChoice>(directions.length);
  let derived = 0;
  directions.forEach(([first], seed) => {
    if (choices[seed]) return;
    const source = listed.get(keyOf(first)) ?? { knotVector: derived++, vertices: [Math.min(...first)] };
    choices[seed] = { knotVector: source.knotVector, reversed: source.vertices[0] !== first[0] };
    const reached = [seed];
    for (const current of reached) {
      for (const edge of directions[current]) {
        const key = keyOf(edge);
        if (edges.length > 0 && listed.get(key)?.knotVector !== source.knotVector) {
          throw new InputError(
            `patch ${Math.floor(current / 3)}: the edge ${key} must be listed under "edges" with the same knot vector as the edges parallel to it`,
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
  });
  return hexahedra.map((_, patch) => choices.slice(3 * patch, 3 * patch + 3) as Triple<KnotChoice>);
}
