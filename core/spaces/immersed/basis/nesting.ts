import type { WeightedRows } from "../../../numerics/sparse/multigrid.ts";
import type { Piece } from "../cutting/cell.ts";
import type { CellTree } from "../cutting/cell-tree.ts";
import type { Basis } from "./basis.ts";
import { basisOf, SLOTS } from "./basis.ts";
import { RowBuilder } from "./row-builder.ts";

const histories = new WeakMap<CellTree, Basis[]>();

/** The tree's present basis, and then those that it had whenever it was asked before. Each spans all after it. */
export function basesOf(tree: CellTree): Basis[] {
  const known = histories.get(tree) ?? [];
  if (known[0]?.leafOf.length === tree.pieces.length) return known;
  const bases = [basisOf(tree), ...known];
  histories.set(tree, bases);
  return bases;
}

/** The leaf of an earlier basis that holds a piece. */
export function leafAbove({ leafOf }: Basis, piece: Piece): number {
  let above = piece;
  while (above.id >= leafOf.length) above = above.parent as Piece;
  return leafOf[above.id];
}

/** The finer unknowns of a field, from the coarser. An unknown is its own spline's coefficient on any leaf. */
export function prolongationOf(tree: CellTree, coarse: Basis, fine: Basis): WeightedRows {
  const builder = new RowBuilder(tree);
  const known = new Int32Array(SLOTS * fine.leafOf.length).fill(-1);
  const copies = new Int32Array(coarse.starts.length).fill(-1);
  const rowOf = (piece: Piece, slot: number): number => {
    const at = SLOTS * piece.id + slot;
    if (piece.id >= coarse.leafOf.length) {
      if (known[at] < 0) known[at] = builder.inherit(piece, slot, rowOf);
      return known[at];
    }
    const row = coarse.rows[SLOTS * coarse.leafOf[piece.id] + slot];
    if (copies[row] < 0)
      copies[row] = builder.copy(coarse.unknowns, coarse.weights, coarse.starts[row], coarse.starts[row + 1]);
    return copies[row];
  };
  const rows = fine.origins.map((origin) =>
    origin < 0 ? -1 : rowOf(tree.pieces[Math.floor(origin / SLOTS)], origin % SLOTS),
  );
  const { starts, columns, weights } = builder.finish();
  const picked = new RowBuilder(tree);
  for (const row of rows) picked.copy(columns, weights, starts[row], starts[row + 1]);
  return picked.finish();
}
