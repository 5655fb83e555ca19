import type { Face } from "../geometry/splines/model.ts";
import type { VectorAlgebra } from "../numerics/linear/vector-algebra.ts";

/**
 * A system and one loading as plain linear algebra, for reduced models to project. The solution is `lift` plus a field
 * that is zero on the held unknowns, and `vectors.restrict` of `load` less its product is zero. No level is taken off.
 */
export interface LinearView<Flow> {
  vectors: VectorAlgebra;
  load: Float64Array;
  /** The held values, and zero elsewhere. All zero where values are held weakly. */
  lift: Float64Array;
  /** For a scalar, ∫ Nᵢ. For a vector, the load of the dilation, whose product with a field is `dilationWork`. */
  weights: Float64Array;
  /** ∫ source, for a scalar. */
  supplied?: number;
  /**
   * For any field, writes the matrix times it, with the held rows, and the part of that which stores energy:
   * `energy` is ½ field · stored. With `flows`, returns those that a solve would report if this were its solution.
   */
  respond(
    field: Float64Array,
    product: Float64Array,
    stored: Float64Array,
    flows: boolean,
  ): Map<Face, Flow> | undefined;
}

/** A system that has this can be reduced. Both are team calls, and a view lasts until the system's next use. */
export interface Viewable<Loading, Flow> {
  view(loading: Loading): LinearView<Flow>;
}
