import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { SLOTS } from "../basis/basis.ts";
import type { Integrator } from "./integrator.ts";
import { NODE_PLACES } from "./tables.ts";

/** Stands for a spline's value, where 0, 1 and 2 stand for its slope along that axis. */
export const VALUE = 3;

const PAIRS = SLOTS * SLOTS;
const MOST_TERMS = 12;

/** Writes the values of an interval's three splines at `t`, and `gap` further on their slopes. */
export function splinesAt(
  left: number,
  right: number,
  width: number,
  t: number,
  out: Float64Array,
  at: number,
  gap: number,
): void {
  out[at] = left * (1 - t) * (1 - t);
  out[at + 2] = right * t * t;
  out[at + 1] = 1 - out[at] - out[at + 2];
  out[at + gap] = (-2 * left * (1 - t)) / width;
  out[at + gap + 2] = (2 * right * t) / width;
  out[at + gap + 1] = -out[at + gap] - out[at + gap + 2];
}

/** Builds a piece's matrix or load from rules at the nodes, one direction at a time. */
export class Element {
  readonly matrix: Float64Array;
  readonly #integrator: Integrator;
  readonly #block: number;
  /** For each axis, values and then slopes: 5 nodes x 3 splines. */
  readonly #singles: Float64Array;
  /** For each axis and each pair of those: 5 nodes x 9 products. */
  readonly #pairs: Float64Array;
  readonly #terms: Float64Array;
  readonly #blocks: Float64Array;
  readonly #half: Float64Array;
  readonly #load: Float64Array;
  #count = 0;
  #started = false;

  constructor(integrator: Integrator, block: number) {
    const { scratch } = integrator.team;
    this.#integrator = integrator;
    this.#block = block;
    this.#singles = scratch.take(3 * 2 * 15);
    this.#pairs = scratch.take(3 * 4 * 45);
    this.#terms = scratch.take(MOST_TERMS * PAIRS);
    this.#blocks = scratch.take(MOST_TERMS * block * block);
    this.#half = scratch.take(PAIRS * block * block);
    this.matrix = scratch.take(PAIRS * block * block);
    this.#load = scratch.take(SLOTS);
  }

  /** Takes up the integrator's cell, for loads. */
  startLoad(): void {
    const { ends, size } = this.#integrator.cell;
    for (let axis = 0; axis < 3; axis++) {
      const [left, right] = [ends[2 * axis], ends[2 * axis + 1]];
      for (let node = 0; node < 5; node++)
        splinesAt(left, right, size[axis], NODE_PLACES[node], this.#singles, 30 * axis + 3 * node, 15);
    }
  }

  /** The integrals of a value or slope of each spline, until the next call. */
  test(kind: number, weights: Float64Array): Float64Array {
    const base = addressOf(this.#singles);
    const x = base + (kind === 0 ? 120 : 0);
    const y = base + (kind === 1 ? 360 : 240);
    const z = base + (kind === 2 ? 600 : 480);
    this.#integrator.product(5, 3, x, y, z, weights, addressOf(this.#load));
    return this.#load;
  }

  startMatrix(): void {
    this.startLoad();
    const singles = this.#singles;
    const pairs = this.#pairs;
    for (let table = 0, to = 0; table < 12; table++) {
      const first = 30 * (table >> 2) + (table & 2 ? 15 : 0);
      const second = 30 * (table >> 2) + (table & 1 ? 15 : 0);
      for (let at = 0; at < 15; at += 3)
        for (let a = 0; a < 3; a++)
          for (let b = 0; b < 3; b++) pairs[to++] = singles[first + at + a] * singles[second + at + b];
    }
    this.#count = 0;
    this.#started = false;
  }

  /** Adds ∫ (`row` of v) · `block` (`column` of u) times `factor`, and its transpose. */
  add(row: number, column: number, weights: Float64Array, block: ArrayLike<number>, factor: number): void {
    if (this.#count === MOST_TERMS) this.#flush();
    const base = addressOf(this.#pairs);
    const x = base + 360 * ((row === 0 ? 2 : 0) + (column === 0 ? 1 : 0));
    const y = base + 360 * ((row === 1 ? 6 : 4) + (column === 1 ? 1 : 0));
    const z = base + 360 * ((row === 2 ? 10 : 8) + (column === 2 ? 1 : 0));
    this.#integrator.product(5, 9, x, y, z, weights, addressOf(this.#terms, PAIRS * this.#count));
    const area = this.#block * this.#block;
    for (let at = 0; at < area; at++) this.#blocks[area * this.#count + at] = factor * block[at];
    this.#count++;
  }

  finish(): Float64Array {
    this.#flush();
    this.#integrator.team.kernels.symmetrize(this.#block, addressOf(this.#half), addressOf(this.matrix));
    return this.matrix;
  }

  #flush(): void {
    const { kernels } = this.#integrator.team;
    const [terms, blocks, half] = [addressOf(this.#terms), addressOf(this.#blocks), addressOf(this.#half)];
    if (this.#block === 1) kernels.multiply(1, PAIRS, this.#count, blocks, 0, 1, terms, PAIRS, half, 0, this.#started);
    else kernels.multiply(PAIRS, 9, this.#count, terms, 1, PAIRS, blocks, 9, half, 9, this.#started);
    this.#count = 0;
    this.#started = true;
  }
}
