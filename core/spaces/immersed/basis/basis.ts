import { Groups } from "../../../base/disjoint-sets.ts";
import type { Piece } from "../cutting/cell.ts";
import type { CellTree } from "../cutting/cell-tree.ts";
import { stepped } from "../cutting/cell-tree.ts";
import { placeOf, STRIDES } from "./powers.ts";
import { RowBuilder } from "./row-builder.ts";

/** A piece has a slot for each of its cell's 3 x 3 x 3 B-splines, with z running fastest. */
export const SLOTS = 27;

/**
 * Truncated hierarchical B-splines, each split by the connected parts of its support. A spline whose support is all cut
 * to its level is an unknown. Any other reaches into a coarser cell, and takes its coefficient from the level before.
 */
export interface Basis {
  leaves: Piece[];
  /** By a piece's id, its place among the leaves. */
  leafOf: Int32Array;
  dofs: number;
  /** For each unknown, a slot of its own spline on a leaf, counted through all pieces, or -1. */
  origins: number[];
  /** For each slot of each leaf, its row. */
  rows: Int32Array;
  /** Each row gives a spline's coefficient as a weighted sum of unknowns. */
  starts: Int32Array;
  unknowns: Int32Array;
  weights: Float64Array;
}

const slotsWhere = (test: (slot: number) => boolean): number[] => [...Array(SLOTS).keys()].filter(test);

/** For each side, the slots whose splines go on beyond it: over a single knot, and over a double one. */
const CROSSING = [0, 1, 2, 3, 4, 5].map((side) =>
  [1, 2].map((knots) =>
    slotsWhere((slot) => (side & 1 ? placeOf(slot, side >> 1) : 2 - placeOf(slot, side >> 1)) >= knots),
  ),
);

/** The slots that hold one spline on pieces that hang together. */
function joinSlots(tree: CellTree): Groups {
  const splines = new Groups(SLOTS * tree.pieces.length);
  for (const { lower, upper, axis } of tree.links) {
    const doubled = Number(tree.knots(upper.cell.level)[axis].doubled[upper.cell.index[axis]]);
    const shift = SLOTS * upper.id - (1 + doubled) * STRIDES[axis];
    for (const slot of CROSSING[2 * axis + 1][doubled]) splines.merge(SLOTS * lower.id + slot, shift + slot);
  }
  return splines;
}

function findHanging(tree: CellTree, splines: Groups): Uint8Array {
  const hanging = new Uint8Array(SLOTS * tree.pieces.length);
  for (const { id, cell, reaches } of tree.pieces) {
    const { body, level, index } = cell;
    for (let side = 0; side < 6 && level > 0; side++) {
      if (!(reaches & (1 << side))) continue;
      const [x, y, z] = stepped(index, side);
      if ((tree.covering(body, level, x, y, z)?.level ?? level) === level) continue;
      const doubled = tree.knots(level)[side >> 1].doubled[index[side >> 1] + (side & 1)];
      for (const slot of CROSSING[side][Number(doubled)]) hanging[splines.leader(SLOTS * id + slot)] = 1;
    }
  }
  return hanging;
}

export function basisOf(tree: CellTree): Basis {
  const splines = joinSlots(tree);
  const hanging = findHanging(tree, splines);
  const rowOfSpline = new Int32Array(hanging.length).fill(-1);
  const builder = new RowBuilder(tree);
  const origins: number[] = [];

  function rowOf(piece: Piece, slot: number): number {
    const spline = splines.leader(SLOTS * piece.id + slot);
    if (rowOfSpline[spline] < 0)
      rowOfSpline[spline] = hanging[spline]
        ? builder.inherit(piece, slot, rowOf)
        : builder.single(origins.push(-1) - 1);
    if (!hanging[spline] && !piece.cell.children)
      origins[builder.firstOf(rowOfSpline[spline])] = SLOTS * piece.id + slot;
    return rowOfSpline[spline];
  }

  const leaves = tree.leaves();
  const leafOf = new Int32Array(tree.pieces.length).fill(-1);
  const rows = new Int32Array(SLOTS * leaves.length);
  leaves.forEach((piece, leaf) => {
    leafOf[piece.id] = leaf;
    for (let slot = 0; slot < SLOTS; slot++) rows[SLOTS * leaf + slot] = rowOf(piece, slot);
  });
  const { starts, columns, weights } = builder.finish();
  return { leaves, leafOf, dofs: origins.length, origins, rows, starts, unknowns: columns, weights };
}

/** Writes a leaf's 27 coefficients of a field, which has `stride` numbers for each unknown. */
export function gather(basis: Basis, leaf: number, field: Float64Array, out: Float64Array, stride = 1, part = 0): void {
  const { rows, starts, unknowns, weights } = basis;
  for (let slot = 0; slot < SLOTS; slot++) {
    const row = rows[SLOTS * leaf + slot];
    let sum = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++) sum += weights[at] * field[stride * unknowns[at] + part];
    out[slot] = sum;
  }
}

/** Adds up the loads on all leaves' slots, which lie leaf by leaf and then part by part. */
export function scatter(basis: Basis, loads: Float64Array, stride: number, out: Float64Array): void {
  const { rows, starts, unknowns, weights } = basis;
  out.fill(0);
  for (let block = 0; block < loads.length / SLOTS; block++) {
    const first = SLOTS * Math.floor(block / stride);
    const part = block % stride;
    for (let slot = 0; slot < SLOTS; slot++) {
      const load = loads[SLOTS * block + slot];
      if (load === 0) continue;
      const row = rows[first + slot];
      for (let at = starts[row]; at < starts[row + 1]; at++) out[stride * unknowns[at] + part] += weights[at] * load;
    }
  }
}
