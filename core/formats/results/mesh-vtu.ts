import { memoized } from "../../base/memoized.ts";
import type { NodalField, NodeMesh } from "./node-mesh.ts";
import type { NodeValues, OutputField } from "./output-field.ts";
import { type ArrayLayout, allocateVtu } from "./vtu-file.ts";

const TRIANGLE = 5;
const HEXAHEDRON = 12;

/** The nodes from `start` up to `end`, which are those of one body. */
function nodeValues(mesh: NodeMesh, solved: Record<string, NodalField>, start: number, end: number): NodeValues {
  const coordinate = (c: number): Float64Array =>
    new Float64Array(end - start).map((_, node) => mesh.points[3 * (start + node) + c]);
  return {
    body: mesh.bodies[start],
    values: (name) => solved[name].values.subarray(start, end),
    gradients: memoized((name: string) => new Float64Array(solved[name].gradients.subarray(3 * start, 3 * end))),
    evaluate(field, state): Float64Array {
      const values = new Float64Array(end - start);
      if (field.constant !== undefined) return values.fill(field.constant);
      field.evaluate({ x: coordinate(0), y: coordinate(1), z: coordinate(2), state }, values);
      return values;
    },
  };
}

/** Each output at every node of the mesh, written to the array of the same index. */
function deriveOnMesh(
  mesh: NodeMesh,
  solved: Record<string, NodalField>,
  outputs: OutputField[],
  into: { set(values: ArrayLike<number>, offset: number): void }[],
): void {
  for (let start = 0, end = 0; start < mesh.bodies.length; start = end) {
    while (mesh.bodies[end] === mesh.bodies[start]) end++;
    const nodes = nodeValues(mesh, solved, start, end);
    for (const [slot, output] of outputs.entries()) into[slot].set(output.derive(nodes), output.components * start);
  }
}

/** A solved solid as one binary .vtu file: the triangles of its surface, then the cells inside it. */
export function writeMeshVtu(mesh: NodeMesh, solved: Record<string, NodalField>, outputs: OutputField[]): Uint8Array {
  const { triangles, hexahedra } = mesh;
  const [nodeCount, triangleCount] = [mesh.bodies.length, triangles.length / 3];
  const cellCount = triangleCount + hexahedra.length / 8;
  const { bytes, arrays } = allocateVtu(nodeCount, cellCount, [
    { section: "Points", name: "points", type: "Float64", components: 3, tuples: nodeCount },
    {
      section: "Cells",
      name: "connectivity",
      type: "Int32",
      components: 1,
      tuples: triangles.length + hexahedra.length,
    },
    { section: "Cells", name: "offsets", type: "Int32", components: 1, tuples: cellCount },
    { section: "Cells", name: "types", type: "UInt8", components: 1, tuples: cellCount },
    { section: "CellData", name: "body", type: "Int32", components: 1, tuples: cellCount },
    ...outputs.map((output): ArrayLayout => ({ ...output, section: "PointData", tuples: nodeCount })),
  ]);
  const [points, connectivity, ends, types, bodies, ...data] = arrays;
  points.set(mesh.points);
  connectivity.set(triangles);
  connectivity.set(hexahedra, triangles.length);
  types.fill(HEXAHEDRON).fill(TRIANGLE, 0, triangleCount);
  for (let cell = 0, corner = 0; cell < cellCount; cell++) {
    bodies[cell] = mesh.bodies[connectivity[corner]];
    corner += cell < triangleCount ? 3 : 8;
    ends[cell] = corner;
  }
  deriveOnMesh(mesh, solved, outputs, data);
  return bytes;
}
