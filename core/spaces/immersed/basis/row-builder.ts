import type { WeightedRows } from "../../../numerics/sparse/multigrid.ts";
import type { Piece } from "../cutting/cell.ts";
import type { CellTree } from "../cutting/cell-tree.ts";
import type { Knots } from "../grid/knots.ts";
import { subdivision } from "../grid/knots.ts";
import { placeOf } from "./powers.ts";

const subdivisions = new WeakMap<Knots, number[][]>();

function subdivisionOf(tree: CellTree, { cell }: Piece, axis: number): number[] {
  const fine = tree.knots(cell.level)[axis];
  const known = subdivisions.get(fine) ?? [];
  if (known.length === 0) subdivisions.set(fine, known);
  known[cell.index[axis]] ??= subdivision(tree.knots(cell.level - 1)[axis], fine, cell.index[axis]);
  return known[cell.index[axis]];
}

/** Collects rows that give splines' coefficients as weighted sums of unknowns. Its methods return the new row's number. */
export class RowBuilder {
  readonly #tree: CellTree;
  readonly #starts = [0];
  readonly #unknowns: number[] = [];
  readonly #weights: number[] = [];
  /** For each unknown, where it was last put in a row. */
  readonly #places: number[] = [];

  constructor(tree: CellTree) {
    this.#tree = tree;
  }

  single(unknown: number): number {
    this.#add(unknown, 1, this.#unknowns.length);
    return this.#close();
  }

  copy(unknowns: Int32Array, weights: Float64Array, from: number, to: number): number {
    const start = this.#unknowns.length;
    for (let at = from; at < to; at++) this.#add(unknowns[at], weights[at], start);
    return this.#close();
  }

  /** By subdivision, from the rows of the parent's slots. */
  inherit(piece: Piece, slot: number, rowOf: (parent: Piece, slot: number) => number): number {
    const x = subdivisionOf(this.#tree, piece, 0);
    const y = subdivisionOf(this.#tree, piece, 1);
    const z = subdivisionOf(this.#tree, piece, 2);
    const sources: number[] = [];
    const factors: number[] = [];
    for (let a = 0; a < 3; a++) {
      for (let b = 0; b < 3; b++) {
        const both = x[3 * placeOf(slot, 0) + a] * y[3 * placeOf(slot, 1) + b];
        for (let c = 0; c < 3 && both !== 0; c++) {
          const factor = both * z[3 * (slot % 3) + c];
          if (factor === 0) continue;
          sources.push(rowOf(piece.parent as Piece, 9 * a + 3 * b + c));
          factors.push(factor);
        }
      }
    }
    const start = this.#unknowns.length;
    for (let source = 0; source < sources.length; source++)
      for (let at = this.#starts[sources[source]]; at < this.#starts[sources[source] + 1]; at++)
        this.#add(this.#unknowns[at], factors[source] * this.#weights[at], start);
    return this.#close();
  }

  firstOf(row: number): number {
    return this.#unknowns[this.#starts[row]];
  }

  finish(): WeightedRows {
    const [starts, columns] = [this.#starts, this.#unknowns].map((list) => new Int32Array(list));
    return { starts, columns, weights: new Float64Array(this.#weights) };
  }

  #add(unknown: number, weight: number, start: number): void {
    const places = this.#places;
    while (places.length <= unknown) places.push(-1);
    if (places[unknown] >= start) this.#weights[places[unknown]] += weight;
    else {
      places[unknown] = this.#unknowns.push(unknown) - 1;
      this.#weights.push(weight);
    }
  }

  #close(): number {
    return this.#starts.push(this.#unknowns.length) - 2;
  }
}
