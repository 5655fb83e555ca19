import { InputError } from "../../../base/errors.ts";
import type { LinearSystem, SymmetricEntries } from "../../../numerics/linear/linear-system.ts";
import { forEachPair, ownersOf } from "../plan/plan.ts";
import type { StencilMatrix } from "./matrix.ts";
import { lineEntry, lineLength } from "./tables.ts";
import type { Workspace } from "./workspace.ts";

/** As text, this many entries fill more than a gigabyte. */
const MOST_ENTRIES = 4e7;

/** For each place in a vector, the number of its unknown, or -1 for padding. */
function globalNumbers({ plan, layouts, vectors }: Workspace): Int32Array {
  const owners = ownersOf(plan);
  const numbers = new Int32Array(vectors.length).fill(-1);
  let next = 0;
  for (const { axes, sizes, offset, length } of layouts) {
    for (let place = offset; place < offset + length; place++) {
      if ((place - offset) % sizes[0] < axes[0].size)
        numbers[place] = owners[place] === place ? next++ : numbers[owners[place]];
    }
  }
  return numbers;
}

type EntryVisitor = (row: number, column: number, value: number) => void;

/** A stencil, and further entries by their places, both above and below the diagonal. */
interface WholeMatrix {
  matrix: StencilMatrix;
  contact: { forEachEntry(visit: EntryVisitor): void };
}

/** Visits what adds up to the lower triangle. */
function forEachEntry(
  workspace: Workspace,
  { matrix, contact }: WholeMatrix,
  numbers: Int32Array,
  visit: EntryVisitor,
): void {
  contact.forEachEntry((row, column, value) => {
    if (numbers[row] >= numbers[column]) visit(numbers[row], numbers[column], value);
  });
  workspace.layouts.forEach(({ axes: [u, v, w], strides, offset }, patch) => {
    const visitBlock = (block: Float64Array, start: number, plane: number, other: number): void =>
      forEachPair(v, (pair, k, l) => {
        const [own, far] = [offset + plane * strides[2] + k * strides[1], offset + other * strides[2] + l * strides[1]];
        for (let i = 0; i < u.size; i++) {
          for (let j = i; j < u.neighbours[2 * i + 1]; j++) {
            const [a, b] = [numbers[own + i], numbers[far + j]];
            const value = block[start + pair * lineLength(u) + lineEntry(u, i, j - i)];
            visit(Math.max(a, b), Math.min(a, b), a === b ? 2 * value : value);
          }
        }
      });
    workspace.team.scratch.frame(() => matrix.forEachBlock({ patch, from: 0, to: w.size }, visitBlock));
  });
}

function lowerTriangle(workspace: Workspace, matrix: WholeMatrix, numbers: Int32Array): SymmetricEntries {
  const size = workspace.plan.dofs;
  const starts = new Int32Array(size + 1);
  forEachEntry(workspace, matrix, numbers, (row) => starts[row + 1]++);
  for (let row = 0; row < size; row++) starts[row + 1] += starts[row];
  const [rows, columns, values] = [
    new Int32Array(starts[size]),
    new Int32Array(starts[size]),
    new Float64Array(starts[size]),
  ];
  const next = starts.slice();
  forEachEntry(workspace, matrix, numbers, (row, column, value) => {
    columns[next[row]] = column;
    values[next[row]++] = value;
  });
  const sums = new Float64Array(size);
  let count = 0;
  for (let row = 0; row < size; row++) {
    for (let at = starts[row]; at < starts[row + 1]; at++) sums[columns[at]] += values[at];
    let previous = -1;
    for (const column of columns.slice(starts[row], starts[row + 1]).sort()) {
      if (column === previous) continue;
      [rows[count], columns[count], values[count]] = [row, column, sums[column]];
      sums[column] = 0;
      previous = column;
      count++;
    }
  }
  return { size, rows: rows.slice(0, count), columns: columns.slice(0, count), values: values.slice(0, count) };
}

/** Refuses, before any work, a matrix that is too large to hand out. */
export function checkExportable({ layouts }: Workspace): void {
  const pairsOf = ({ axes }: Workspace["layouts"][number]): number =>
    axes.reduce((product, { firstPair, size }) => product * firstPair[size], 1);
  const entries = layouts.reduce((sum, layout) => sum + pairsOf(layout) / 2, 0);
  if (entries <= MOST_ENTRIES) return;
  throw new InputError(
    `its matrix has about ${Math.round(entries / 1e6)} million entries, and at most ${MOST_ENTRIES / 1e6} million ` +
      "can be exported; lower refine or turn off output.matrix",
  );
}

/** The glued system in the usual numbering, made by the calling thread alone. */
export function globalSystem(
  workspace: Workspace,
  matrix: WholeMatrix,
  load: Float64Array,
  field: Float64Array,
): LinearSystem {
  const { dofs, fixed } = workspace.plan;
  const numbers = globalNumbers(workspace);
  const system = {
    matrix: lowerTriangle(workspace, matrix, numbers),
    load: new Float64Array(dofs),
    fixed: new Uint8Array(dofs),
    solution: new Float64Array(dofs),
  };
  numbers.forEach((number, place) => {
    if (number < 0) return;
    system.load[number] += load[place];
    system.solution[number] = field[place];
  });
  for (const place of fixed) system.fixed[numbers[place]] = 1;
  return system;
}
