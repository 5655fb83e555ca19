import type { Triple } from "../../base/triple.ts";
import { grevillePoints, uniformKnots } from "../splines/knots.ts";
import type { Model, Patch } from "../splines/model.ts";

export type PointMap = (x: number, y: number, z: number) => Triple<number>;

export interface BlockOptions {
  /** Patches along x, y and z. They are numbered x fastest. */
  blocks: Triple<number>;
  degree: number;
  /** Elements a direction in each patch. */
  elements: number;
  /** Moves the control points. An affine map is reproduced exactly, any other approximately. */
  map?: PointMap;
}

/** The cube of side 1 whose lowest corner is `corner`, with its control points at the mapped Greville points. */
export function blockPatch(corner: Triple<number>, degree: number, elements: number, map: PointMap): Patch {
  const axis = uniformKnots(degree, elements);
  const nodes = grevillePoints(axis);
  const points: number[] = [];
  for (const w of nodes) {
    for (const v of nodes) {
      for (const u of nodes) points.push(...map(corner[0] + u, corner[1] + v, corner[2] + w));
    }
  }
  return { axes: [axis, axis, axis], points: Float64Array.from(points) };
}

/** The unit cube, cut into blocks. */
export function blockModel({ blocks, degree, elements, map = (x, y, z) => [x, y, z] }: BlockOptions): Model {
  const place: PointMap = (x, y, z) => map(x / blocks[0], y / blocks[1], z / blocks[2]);
  const patches: Patch[] = [];
  for (let k = 0; k < blocks[2]; k++) {
    for (let j = 0; j < blocks[1]; j++) {
      for (let i = 0; i < blocks[0]; i++) patches.push(blockPatch([i, j, k], degree, elements, place));
    }
  }
  return { patches };
}
