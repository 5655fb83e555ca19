/** Work on vectors of one layout, shared by a whole team. Only the product of a field and a load has a meaning. */
export interface VectorAlgebra {
  readonly length: number;
  /** A new vector with stale contents. */
  create(): Float64Array;
  clear(out: Float64Array): Float64Array;
  copy(out: Float64Array, source: Float64Array): void;
  /** out = a + factor · b. */
  combine(out: Float64Array, a: Float64Array, factor: number, b: Float64Array): void;
  dot(a: Float64Array, b: Float64Array): number;
  /** Turns a load into one on the free unknowns, with one place each, so that its length is the usual norm. */
  restrict(load: Float64Array): void;
}
