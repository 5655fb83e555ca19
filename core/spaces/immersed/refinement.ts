import { basesOf } from "./basis/nesting.ts";
import type { Cell, Piece } from "./cutting/cell.ts";
import type { CellTree } from "./cutting/cell-tree.ts";
import { DEEPEST } from "./cutting/cell-tree.ts";

/** The fewest leaves that hold the share `bulk` of the error, worst first. */
export function worstLeaves(leaves: Piece[], shares: Float64Array, bulk: number): Piece[] {
  let left = bulk * shares.reduce((sum, share) => sum + share, 0);
  const order = [...leaves.keys()].sort((a, b) => shares[b] - shares[a] || a - b);
  const worst: Piece[] = [];
  for (const leaf of order) {
    if (left <= 0) break;
    worst.push(leaves[leaf]);
    left -= shares[leaf];
  }
  return worst;
}

/** Refines whatever covers the place of a cell, until that cell is refined. */
function refineAt(tree: CellTree, body: number, level: number, x: number, y: number, z: number): void {
  for (
    let cell = tree.covering(body, level, x, y, z);
    cell && !cell.children;
    cell = tree.covering(body, level, x, y, z)
  )
    tree.refine(cell);
}

/** A finer spline is an unknown only where all its support is refined, so a cell's neighbours go with it. */
function refineAround(tree: CellTree, cell: Cell): void {
  const { level, index, pieces } = cell;
  if (level >= DEEPEST) return;
  const touched = pieces.flatMap(({ facets }) => facets.map(({ touching }) => touching)).filter((body) => body >= 0);
  for (const body of new Set([cell.body, ...touched]))
    for (let x = index[0] - 1; x <= index[0] + 1; x++)
      for (let y = index[1] - 1; y <= index[1] + 1; y++)
        for (let z = index[2] - 1; z <= index[2] + 1; z++) refineAt(tree, body, level, x, y, z);
  // A level leaves narrow cells as they are.
  if (cell.children?.length === 1 && cell.children[0].size.every((width, axis) => width === cell.size[axis]))
    refineAround(tree, cell.children[0]);
}

/** Whether anything was refined. */
export function refineLeaves(tree: CellTree, leaves: Iterable<Piece>): boolean {
  const before = tree.pieces.length;
  for (const cell of new Set([...leaves].map((piece) => piece.cell))) refineAround(tree, cell);
  return tree.pieces.length > before;
}

export function refineAll(tree: CellTree): void {
  // Multigrid needs the space as it is now.
  basesOf(tree);
  for (const { cell } of tree.leaves()) tree.refine(cell);
}
