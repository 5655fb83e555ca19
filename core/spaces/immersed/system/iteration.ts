import { InputError } from "../../../base/errors.ts";
import type { Convergence, LinearOperator } from "../../../numerics/linear/conjugate-gradients.ts";
import { Indefinite } from "../../../numerics/linear/conjugate-gradients.ts";
import type { VectorAlgebra } from "../../../numerics/linear/vector-algebra.ts";

/**
 * Conjugate gradients from zero, for at most `most` steps. Slivers hold up the plain residual, so the one that it stops
 * on and reports is measured through the preconditioner, which makes it about the relative error in energy.
 */
export function iterate(
  vectors: VectorAlgebra,
  matrix: LinearOperator,
  preconditioner: LinearOperator,
  load: Float64Array,
  field: Float64Array,
  tolerance: number,
  most: number,
): Convergence {
  const [remainder, direction, work] = [vectors.create(), vectors.create(), vectors.create()];
  vectors.copy(remainder, load);
  vectors.clear(field);
  vectors.clear(direction);
  let [before, energy] = [Infinity, 0];
  for (let iterations = 0; ; iterations++) {
    preconditioner.apply(remainder, work);
    const alignment = vectors.dot(remainder, work);
    if (!Number.isFinite(alignment)) throw new InputError("its numbers overflow; choose other units");
    const residual = alignment === 0 ? 0 : Math.sqrt(Math.abs(alignment) / energy);
    if (residual <= tolerance || iterations >= most) return { iterations, residual };
    vectors.combine(direction, work, alignment / before, direction);
    matrix.apply(direction, work);
    const step = alignment / vectors.dot(direction, work);
    if (!(step > 0 && alignment > 0)) throw new Indefinite("the solver failed: the matrix is not positive definite");
    vectors.combine(field, field, step, direction);
    vectors.combine(remainder, remainder, -step, work);
    [before, energy] = [alignment, energy + step * alignment];
  }
}
