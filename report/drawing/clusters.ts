// Cells of any layout are thinned by merging the nodes that share a box of a grid.
import { boundingBox, diagonalOf } from "../../core/geometry/primitives/box.ts";
import type { Drawing, Grid } from "./grid.ts";

const TRIANGLE = 5;
const HEXAHEDRON = 12;
const FINEST = 1500;

export interface Clustered {
  /** One node stands for each cluster, so that its values are true ones. */
  nodes: number[];
  corners: number[];
  /** The cells that keep all their corners apart. */
  cells: number[];
}

function merge(cells: ArrayLike<number>, size: number, keyOf: (node: number) => number): Clustered {
  const places = new Map<number, number>();
  const merged: Clustered = { nodes: [], corners: [], cells: [] };
  const keys = new Array<number>(size);
  for (let start = 0; start < cells.length; start += size) {
    for (let corner = 0; corner < size; corner++) keys[corner] = keyOf(cells[start + corner]);
    if (keys.some((key, corner) => keys.indexOf(key) < corner)) continue;
    for (let corner = 0; corner < size; corner++) {
      if (!places.has(keys[corner])) places.set(keys[corner], merged.nodes.push(cells[start + corner]) - 1);
      merged.corners.push(places.get(keys[corner]) as number);
    }
    merged.cells.push(start / size);
  }
  return merged;
}

/** Cells of `size` corners each, on no more than `budget` nodes. */
export function cluster(points: Float64Array, cells: ArrayLike<number>, size: number, budget: number): Clustered {
  let merged = merge(cells, size, (node) => node);
  const box = boundingBox(points);
  for (let boxes = FINEST; merged.nodes.length > budget; ) {
    const [width, { low }] = [diagonalOf(box) / boxes, box];
    const along = (node: number, c: number): number => Math.floor((points[3 * node + c] - low[c]) / width + 0.123);
    merged = merge(cells, size, (node) => along(node, 0) + 2 * FINEST * (along(node, 1) + 2 * FINEST * along(node, 2)));
    boxes *= Math.min(0.8, Math.sqrt(budget / merged.nodes.length));
  }
  return merged;
}

/** The triangles of a solid's surface and the hexahedra in it. The surface is what is seen, and gets most nodes. */
export function drawSolid({ points, connectivity, types }: Grid, budget: number): Drawing {
  const triangles = types.lastIndexOf(TRIANGLE) + 1;
  if (types.some((type, cell) => type !== (cell < triangles ? TRIANGLE : HEXAHEDRON))) {
    throw new Error("its cells are of a kind that the report cannot draw");
  }
  const surface = cluster(points as Float64Array, connectivity.subarray(0, 3 * triangles), 3, 0.8 * budget);
  const inside = cluster(
    points as Float64Array,
    connectivity.subarray(3 * triangles),
    8,
    budget - surface.nodes.length,
  );
  return {
    nodes: surface.nodes.concat(inside.nodes),
    triangles: surface.corners,
    hexahedra: inside.corners.map((corner) => corner + surface.nodes.length),
  };
}
