import type { Template } from "../../geometry/surfaces/types.ts";

/** The corners of each face of a block, anticlockwise seen from outside where the block is right-handed. */
const FACE_CORNERS = [
  [0, 3, 2, 1],
  [4, 5, 6, 7],
  [0, 1, 5, 4],
  [1, 2, 6, 5],
  [2, 3, 7, 6],
  [3, 0, 4, 7],
];

export interface BlockFace {
  block: number;
  nodes: number[];
}

export const facesOfBlock = (blocks: Int32Array, block: number): BlockFace[] =>
  FACE_CORNERS.map((corners) => ({ block, nodes: corners.map((corner) => blocks[8 * block + corner]) }));

/** The faces of all blocks, with those on the same four nodes together. */
export function groupFaces(blocks: Int32Array): BlockFace[][] {
  const groups = new Map<string, BlockFace[]>();
  for (let block = 0; block < blocks.length / 8; block++) {
    for (const face of facesOfBlock(blocks, block)) {
      const key = face.nodes.toSorted((a, b) => a - b).join();
      groups.set(key, [...(groups.get(key) ?? []), face]);
    }
  }
  return [...groups.values()];
}

export const boundaryFaces = ({ blocks }: Template): BlockFace[] =>
  groupFaces(blocks).flatMap((group) => (group.length === 1 ? group : []));

export const boundaryNodes = (template: Template): Set<number> =>
  new Set(boundaryFaces(template).flatMap((face) => face.nodes));

/** Nodes or blocks as the user counts them, from 1. */
export function listNumbers(items: number[]): string {
  const most = 10;
  const shown = items.slice(0, most).map((item) => item + 1);
  return `${shown.join(", ")}${items.length > most ? ` and ${items.length - most} more` : ""}`;
}
