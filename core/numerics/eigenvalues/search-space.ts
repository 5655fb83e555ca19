import type { Convergence, LinearOperator } from "../linear/conjugate-gradients.ts";
import { generalizedModes } from "../linear/eigen.ts";
import type { VectorAlgebra } from "../linear/vector-algebra.ts";

/** The problem stiffness · x = value · mass · x, with both matrices positive definite on the free unknowns. */
export interface Pencil {
  readonly vectors: VectorAlgebra;
  readonly stiffness: LinearOperator;
  readonly mass: LinearOperator;
  invert(load: Float64Array, field: Float64Array, tolerance: number): Convergence;
}

export interface RitzPair {
  value: number;
  /** Of the basis vectors. */
  weights: Float64Array;
}

/** A vector with less than this share of its length outside the space adds only rounding to it. */
const LEAST_NEW = 1e-7;
const PARTS = ["field", "stiff", "heavy"] as const;

/** A field, and its products with the stiffness and the mass. */
type Member = Record<(typeof PARTS)[number], Float64Array>;

/** A basis that is orthonormal in the mass, with the stiffness projected on it. */
export class SearchSpace {
  readonly #pencil: Pencil;
  readonly #members: Member[] = [];
  readonly #spare: Float64Array[] = [];
  /** The lower triangle. */
  #projected: number[][] = [];

  constructor(pencil: Pencil) {
    this.#pencil = pencil;
  }

  get size(): number {
    return this.#members.length;
  }

  /** A vector with stale contents, to be given to `add`. */
  take(): Float64Array {
    return this.#spare.pop() ?? this.#pencil.vectors.create();
  }

  /** Takes the field over. Returns whether it had anything new. */
  add(field: Float64Array): boolean {
    const { vectors, stiffness, mass } = this.#pencil;
    let removed = 0;
    // The second pass takes out what rounding left of the first.
    for (const member of [...this.#members, ...this.#members]) {
      const share = vectors.dot(field, member.heavy);
      vectors.combine(field, field, -share, member.field);
      removed += share * share;
    }
    const [stiff, heavy] = [this.take(), this.take()];
    mass.apply(field, heavy);
    const square = vectors.dot(field, heavy);
    if (!(square > LEAST_NEW ** 2 * removed)) {
      this.#spare.push(field, stiff, heavy);
      return false;
    }
    for (const vector of [field, heavy]) {
      vectors.copy(stiff, vector);
      vectors.combine(vector, vectors.clear(vector), 1 / Math.sqrt(square), stiff);
    }
    stiffness.apply(field, stiff);
    this.#members.push({ field, stiff, heavy });
    this.#projected.push(this.#members.map((member) => vectors.dot(member.field, stiff)));
    return true;
  }

  /** The best pairs in the space, lowest first. */
  ritzPairs(): RitzPair[] {
    const { size } = this;
    const [stiffness, identity] = [0, 1].map(() => ({ size, halfWidth: 0, entries: new Float64Array(size * size) }));
    this.#projected.forEach((row, i) => {
      identity.entries[i * size + i] = 1;
      for (const [j, entry] of row.entries()) stiffness.entries[i * size + j] = stiffness.entries[j * size + i] = entry;
    });
    const { values, vectors } = generalizedModes({ ...stiffness, halfWidth: size }, identity, 0, size);
    const pairs = Array.from(values, (value, at) => ({ value, weights: vectors.subarray(at * size, (at + 1) * size) }));
    return pairs.sort((a, b) => a.value - b.value);
  }

  /** Adds `factor` times a part of a pair's vector to `out`. */
  addTo(out: Float64Array, part: keyof Member, { weights }: RitzPair, factor = 1): Float64Array {
    for (const [at, weight] of weights.entries())
      this.#pencil.vectors.combine(out, out, factor * weight, this.#members[at][part]);
    return out;
  }

  /** Makes these pairs the whole basis, and returns their fields. */
  shrinkTo(pairs: RitzPair[]): Float64Array[] {
    const [fields, stiffs, heavies] = PARTS.map((part) => {
      const made = pairs.map((pair) => this.addTo(this.#pencil.vectors.clear(this.take()), part, pair));
      this.#spare.push(...this.#members.map((member) => member[part]));
      return made;
    });
    this.#members.splice(0, Infinity, ...fields.map((field, at) => ({ field, stiff: stiffs[at], heavy: heavies[at] })));
    this.#projected = pairs.map(({ value }, at) => [...Array<number>(at).fill(0), value]);
    return fields;
  }
}
