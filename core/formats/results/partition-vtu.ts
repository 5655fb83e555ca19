import { patchOf } from "../../geometry/splines/model.ts";
import type { Surface } from "../../geometry/surfaces/types.ts";
import { allocateVtu } from "./vtu-file.ts";

const TRIANGLE = 5;

/** A surface as a .vtu file. `faces` gives each triangle's face of the volume: 6 · patch + side. */
export function writePartitionVtu({ vertices, triangles }: Surface, faces: Int32Array): Uint8Array {
  const count = faces.length;
  const { bytes, arrays } = allocateVtu(vertices.length / 3, count, [
    { section: "Points", name: "points", type: "Float64", components: 3, tuples: vertices.length / 3 },
    { section: "Cells", name: "connectivity", type: "Int32", components: 1, tuples: 3 * count },
    { section: "Cells", name: "offsets", type: "Int32", components: 1, tuples: count },
    { section: "Cells", name: "types", type: "UInt8", components: 1, tuples: count },
    { section: "CellData", name: "face", type: "Int32", components: 1, tuples: count },
    { section: "CellData", name: "patch", type: "Int32", components: 1, tuples: count },
  ]);
  const offsets = faces.map((_, triangle) => 3 * triangle + 3);
  const contents = [vertices, triangles, offsets, faces.map(() => TRIANGLE), faces, faces.map(patchOf)];
  for (const [index, array] of arrays.entries()) array.set(contents[index]);
  return bytes;
}
