// A sampled field as triangles: its surface, and the face of a cut. A vertex is x, y, z and the temperature.
import type { Triple } from "../../../core/splines/model.ts";
import { NODE_STEPS, type PatchGrid, type SampledField } from "../../data.ts";

interface Block extends PatchGrid {
  first: number;
  strides: Triple<number>;
}

/** Vertices run from 0 to 1 over the field's ranges, which keeps single precision enough for any units and origin. */
export interface Solid {
  vertices: Float32Array;
  blocks: Block[];
}

/** Six tetrahedra around the diagonal of a cell, whose corners have u, v and w as their bits. Neighbours' match. */
const TETRAHEDRA = [
  [0, 1, 3, 7],
  [0, 1, 5, 7],
  [0, 2, 3, 7],
  [0, 2, 6, 7],
  [0, 4, 5, 7],
  [0, 4, 6, 7],
];

export function unpackSolid({ patches, nodes }: SampledField): Solid {
  const bytes = atob(nodes);
  const vertices = new Float32Array(bytes.length / 2).map(
    (_, index) => (bytes.charCodeAt(2 * index) + 256 * bytes.charCodeAt(2 * index + 1)) / NODE_STEPS,
  );
  let next = 0;
  const blocks = patches.map((patch): Block => {
    const [u, v, w] = patch.counts;
    next += u * v * w;
    return { ...patch, first: next - u * v * w, strides: [1, u, u * v] };
  });
  return { vertices, blocks };
}

const gather = ({ vertices }: Solid, nodes: number[]): Float32Array =>
  new Float32Array(4 * nodes.length).map((_, index) => vertices[4 * nodes[index >> 2] + (index & 3)]);

/** The outer faces as triangles, and their rims as line segments. */
export function surfaceOf(solid: Solid): { triangles: Float32Array; rims: Float32Array } {
  const triangles: number[] = [];
  const rims: number[] = [];
  for (const { first, counts, strides, outside } of solid.blocks) {
    for (const side of outside) {
      const normal = side >> 1;
      const [a, b] = side % 2 ? [(normal + 1) % 3, (normal + 2) % 3] : [(normal + 2) % 3, (normal + 1) % 3];
      const origin = first + (side % 2) * (counts[normal] - 1) * strides[normal];
      for (let j = 0; j + 1 < counts[b]; j++) {
        for (let i = 0; i + 1 < counts[a]; i++) {
          const low = origin + i * strides[a] + j * strides[b];
          const [alongA, alongB, high] = [low + strides[a], low + strides[b], low + strides[a] + strides[b]];
          triangles.push(low, alongA, high, low, high, alongB);
          if (j === 0) rims.push(low, alongA);
          if (i === 0) rims.push(low, alongB);
          if (j + 2 === counts[b]) rims.push(alongB, high);
          if (i + 2 === counts[a]) rims.push(alongA, high);
        }
      }
    }
  }
  return { triangles: gather(solid, triangles), rims: gather(solid, rims) };
}

/** The triangles in which the plane at `place` along `axis` meets the solid. */
export function sectionOf({ vertices, blocks }: Solid, axis: number, place: number): Float32Array {
  const out: number[] = [];
  const height = (node: number): number => vertices[4 * node + axis] - place;
  const cross = (from: number, to: number): void => {
    const share = height(from) / (height(from) - height(to));
    for (let c = 0; c < 4; c++) out.push((1 - share) * vertices[4 * from + c] + share * vertices[4 * to + c]);
  };
  const cutTetrahedron = (nodes: number[]): void => {
    const below = nodes.filter((node) => height(node) < 0);
    const above = nodes.filter((node) => height(node) >= 0);
    // Three cut edges make a triangle. Four make two, which share the middle pair.
    const edges = below.flatMap((from) => above.map((to) => [from, to]));
    for (let start = 0; start + 3 <= edges.length; start++) {
      for (const [from, to] of edges.slice(start, start + 3)) cross(from, to);
    }
  };
  for (const { first, counts, strides } of blocks) {
    const corners = Array.from(
      { length: 8 },
      (_, bits) => (bits & 1) + ((bits >> 1) & 1) * strides[1] + (bits >> 2) * strides[2],
    );
    for (let k = 0; k + 1 < counts[2]; k++) {
      for (let j = 0; j + 1 < counts[1]; j++) {
        for (let i = 0, cell = first + j * strides[1] + k * strides[2]; i + 1 < counts[0]; i++, cell++) {
          let below = 0;
          for (const corner of corners) below += Number(height(cell + corner) < 0);
          if (below % 8 === 0) continue;
          for (const tetrahedron of TETRAHEDRA) cutTetrahedron(tetrahedron.map((corner) => cell + corners[corner]));
        }
      }
    }
  }
  return Float32Array.from(out);
}
