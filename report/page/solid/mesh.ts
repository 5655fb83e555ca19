// A sampled field as triangles: its surface, and the face of a cut. A vertex is x, y, z and the value.
import type { Triple } from "../../../core/base/triple.ts";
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

export interface Cut {
  axis: number;
  /** From 0 to 1 over the solid's extent. */
  place: number;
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

/** Where a plane across `axis` meets the edges of a triangle or a tetrahedron, whose corners are `nodes`. */
function crossings(vertices: Float32Array, nodes: number[], { axis, place }: Cut): number[][] {
  const height = (node: number): number => vertices[4 * node + axis] - place;
  const points: number[][] = [];
  for (const from of nodes) {
    for (const to of nodes) {
      if (height(from) >= 0 || height(to) < 0) continue;
      const share = height(from) / (height(from) - height(to));
      points.push([0, 1, 2, 3].map((c) => (1 - share) * vertices[4 * from + c] + share * vertices[4 * to + c]));
    }
  }
  return points;
}

/** The line segments in which the plane meets the triangles of a surface. */
export function outlineOf(triangles: Float32Array, cut: Cut): Float32Array {
  const out: number[] = [];
  const isBelow = (node: number): boolean => triangles[4 * node + cut.axis] < cut.place;
  for (let node = 0; 4 * node < triangles.length; node += 3) {
    if (isBelow(node) === isBelow(node + 1) && isBelow(node) === isBelow(node + 2)) continue;
    out.push(...crossings(triangles, [node, node + 1, node + 2], cut).flat());
  }
  return Float32Array.from(out);
}

/** The triangles in which the plane meets the solid. */
export function sectionOf({ vertices, blocks }: Solid, cut: Cut): Float32Array {
  const out: number[] = [];
  const cutTetrahedron = (nodes: number[]): void => {
    // Three crossings make a triangle. Four make two, which share the middle pair.
    const points = crossings(vertices, nodes, cut);
    for (let start = 0; start + 3 <= points.length; start++) {
      for (const point of points.slice(start, start + 3)) out.push(...point);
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
          for (const corner of corners) below += Number(vertices[4 * (cell + corner) + cut.axis] < cut.place);
          if (below % 8 === 0) continue;
          for (const tetrahedron of TETRAHEDRA) cutTetrahedron(tetrahedron.map((corner) => cell + corners[corner]));
        }
      }
    }
  }
  return Float32Array.from(out);
}

/** Of the value with one coordinate, from -1 to 1. */
export function correlationAlong({ vertices }: Solid, axis: number): number {
  const mean = (term: (at: number) => number): number => {
    let sum = 0;
    for (let at = 0; at < vertices.length; at += 4) sum += term(at);
    return (4 * sum) / vertices.length;
  };
  const covariance = (a: number, b: number): number =>
    mean((at) => vertices[at + a] * vertices[at + b]) - mean((at) => vertices[at + a]) * mean((at) => vertices[at + b]);
  return covariance(axis, 3) / Math.sqrt(covariance(axis, axis) * covariance(3, 3));
}
