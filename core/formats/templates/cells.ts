import { InputError } from "../../base/errors.ts";

/** Nodes and hexahedra as a file lists them, before any check. Nodes count from 0. */
export interface Hexahedra {
  nodes: Float64Array;
  blocks: number[][];
}

export const ONLY_HEXAHEDRA = "A template is made of hexahedra with 8 nodes only";

const VOXEL = 11;
const HEXAHEDRON = 12;
/** VTK's types up to this one are points, lines and faces, which meshers list beside the solid cells. */
const LAST_FLAT_TYPE = 9;
const VOXEL_ORDER = [0, 1, 3, 2, 4, 5, 7, 6];

/** The hexahedra among VTK's cells. `cellAt` gives the nodes of one. */
export function vtkBlocks(types: Float64Array, cellAt: (cell: number) => Float64Array): number[][] {
  return [...types].flatMap((type, cell) => {
    if (type <= LAST_FLAT_TYPE) return [];
    const nodes = cellAt(cell);
    if ((type !== HEXAHEDRON && type !== VOXEL) || nodes.length !== 8) {
      throw new InputError(`cell ${cell + 1} is of VTK type ${type}, with ${nodes.length} nodes. ${ONLY_HEXAHEDRA}`);
    }
    return [type === VOXEL ? VOXEL_ORDER.map((corner) => nodes[corner]) : [...nodes]];
  });
}
