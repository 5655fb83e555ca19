import { mapTriple, type Triple } from "../../base/triple.ts";
import { determinantAt, evaluatePatch } from "../../geometry/splines/evaluate.ts";
import type { KnotVector } from "../../geometry/splines/knots.ts";
import type { Model, Patch, ScalarSpline } from "../../geometry/splines/model.ts";
import { compositeGaussRule } from "../../numerics/gauss.ts";
import type { OutputField } from "./output-field.ts";
import { derivedFields, type NodeBlock, type PointField } from "./vtu-fields.ts";
import { type ArrayLayout, allocateVtu, type DataArray } from "./vtu-file.ts";
import { chooseGrid, type NodeLine, nodeCount } from "./vtu-grid.ts";

/** VTK inverts this cell's map by Newton's method. In its Lagrange cells of any order, probes miss curved parts. */
const TRIQUADRATIC_HEXAHEDRON = 29;
/** Nodes that are evaluated at once, so that work arrays stay small. */
const BLOCK_NODES = 32_768;

/** The places of a cell's nodes along u, v and w, in VTK's order: corners, edges, faces and the centre. */
const CELL_NODES =
  "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 011 211 101 121 110 112 111"
    .split(" ")
    .map((digits) => [...digits].map(Number));
const MIRRORED_NODES = CELL_NODES.map(([i, j, k]) => [2 - i, j, k]);

function meanDeterminantOf(patch: Patch): number {
  const { points } = compositeGaussRule([0, 0.5, 1], 2);
  const { jacobians } = evaluatePatch(patch, [points, points, points]);
  let sum = 0;
  for (let sample = 0; sample < points.length ** 3; sample++) sum += determinantAt(jacobians, sample);
  return sum / points.length ** 3;
}

function inwardSteps({ parameters, cellStarts }: NodeLine): Float64Array {
  const steps = new Float64Array(parameters.length);
  for (const start of cellStarts) {
    const step = parameters[start + 1] - parameters[start];
    steps.fill(step, start, start + 2);
    steps[start + 2] = -step;
  }
  return steps;
}

function* blocksOf(
  owner: Pick<NodeBlock, "index" | "patch" | "meanDeterminant">,
  lines: Triple<NodeLine>,
): Iterable<NodeBlock> {
  const [u, v, w] = mapTriple(lines, (line) => line.parameters);
  const steps = mapTriple(lines, inwardSteps);
  const layers = Math.ceil(BLOCK_NODES / (u.length * v.length));
  for (let layer = 0; layer < w.length; layer += layers) {
    const grid: Triple<Float64Array> = [u, v, w.subarray(layer, layer + layers)];
    const inward: Triple<Float64Array> = [steps[0], steps[1], steps[2].subarray(layer, layer + layers)];
    yield { ...owner, grid, inward, ...evaluatePatch(owner.patch, grid) };
  }
}

function connect(out: DataArray, lines: Triple<NodeLine>, nodes: number[][], firstNode: number): void {
  const row = lines[0].parameters.length;
  const layer = row * lines[1].parameters.length;
  const offsets = Int32Array.from(nodes, ([i, j, k]) => i + j * row + k * layer);
  let at = 0;
  for (const k of lines[2].cellStarts) {
    for (const j of lines[1].cellStarts) {
      for (const i of lines[0].cellStarts) {
        const corner = firstNode + i + j * row + k * layer;
        for (let node = 0; node < offsets.length; node++) out[at++] = corner + offsets[node];
      }
    }
  }
}

const cellCount = (lines: NodeLine[]): number => lines.reduce((count, line) => count * line.cellStarts.length, 1);

/** A model with any fields, or none, as one binary .vtu file. `spaces` are the knots of the finest field. */
export function writeFieldsVtu(
  { patches }: Model,
  fields: PointField[] = [],
  spaces: Triple<KnotVector>[] = patches.map((patch) => patch.axes),
): Uint8Array {
  const lines = chooseGrid(patches, spaces);
  const pointTotal = lines.reduce((sum, triple) => sum + nodeCount(triple), 0);
  const cellTotal = lines.reduce((sum, triple) => sum + cellCount(triple), 0);
  const { bytes, arrays } = allocateVtu(pointTotal, cellTotal, [
    { section: "Points", name: "points", type: "Float64", components: 3, tuples: pointTotal },
    { section: "Cells", name: "connectivity", type: "Int32", components: 1, tuples: cellTotal * CELL_NODES.length },
    { section: "Cells", name: "offsets", type: "Int32", components: 1, tuples: cellTotal },
    { section: "Cells", name: "types", type: "UInt8", components: 1, tuples: cellTotal },
    { section: "CellData", name: "patch", type: "Int32", components: 1, tuples: cellTotal },
    ...fields.map((field): ArrayLayout => ({ ...field, section: "PointData", tuples: pointTotal })),
  ]);
  const [points, connectivity, ends, types, patchIds, ...data] = arrays;
  types.fill(TRIQUADRATIC_HEXAHEDRON);
  for (let cell = 0; cell < cellTotal; cell++) ends[cell] = (cell + 1) * CELL_NODES.length;

  let node = 0;
  let cell = 0;
  patches.forEach((patch, index) => {
    const meanDeterminant = meanDeterminantOf(patch);
    // VTK wants right-handed cells.
    connect(
      connectivity.subarray(cell * CELL_NODES.length),
      lines[index],
      meanDeterminant < 0 ? MIRRORED_NODES : CELL_NODES,
      node,
    );
    patchIds.fill(index, cell, cell + cellCount(lines[index]));
    cell += cellCount(lines[index]);
    for (const block of blocksOf({ index, patch, meanDeterminant }, lines[index])) {
      points.set(block.points, 3 * node);
      for (const [slot, field] of fields.entries()) data[slot].set(field.sample(block), field.components * node);
      node += block.points.length / 3;
    }
  });
  return bytes;
}

/** A solved model as one binary .vtu file. */
export function writeVtu(
  model: Model,
  solved: Record<string, ScalarSpline[]>,
  outputs: OutputField[],
  extraFields: PointField[] = [],
): Uint8Array {
  const spaces = Object.values(solved)[0].map((spline) => spline.axes);
  return writeFieldsVtu(model, [...derivedFields(outputs, solved), ...extraFields], spaces);
}
