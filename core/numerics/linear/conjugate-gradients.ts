import { InputError } from "../../base/errors.ts";
import type { VectorAlgebra } from "./vector-algebra.ts";

export interface LinearOperator {
  apply(input: Float64Array, output: Float64Array): void;
}

export interface Stopping {
  /** Of the residual's norm, relative to that of the first guess. */
  tolerance: number;
  /** What is accepted where rounding keeps the residual from reaching `tolerance`. */
  acceptable: number;
  maxIterations: number;
}

export interface Convergence {
  iterations: number;
  residual: number;
}

/** A cheaper matrix, within `error` of the true one. The steps use it, and the true one corrects them now and then. */
export interface RoughOperator {
  matrix: LinearOperator;
  error: number;
}

/** A residual is corrected while it is this many times its error, so that the search can keep its direction. */
const CORRECTION_MARGIN = 20;

/** The matrix turned out not to be positive definite. */
export class Indefinite extends InputError {}

/** Preconditioned conjugate gradients on the free unknowns. Its vectors serve any number of solves. */
export class ConjugateGradients {
  /** After a solve, the matrix times the solution, patch by patch and with the rows of fixed unknowns. */
  readonly product: Float64Array;
  readonly #residual: Float64Array;
  readonly #direction: Float64Array;
  readonly #vectors: VectorAlgebra;
  readonly #matrix: LinearOperator;
  readonly #rough: RoughOperator;
  readonly #preconditioner: LinearOperator;
  /** The last step's residual times its preconditioned self, or 0 where the next step starts afresh. */
  #alignment = 0;

  constructor(vectors: VectorAlgebra, matrix: LinearOperator, preconditioner: LinearOperator, rough?: RoughOperator) {
    this.#rough = rough ?? { matrix, error: Number.EPSILON };
    this.#vectors = vectors;
    this.#matrix = matrix;
    this.#preconditioner = preconditioner;
    this.product = vectors.create();
    this.#residual = vectors.create();
    this.#direction = vectors.create();
  }

  /**
   * Improves the free unknowns of `field`. The residual that it reports is recomputed from the result. `headStart` moves
   * the field nearer, once the first guess has set the residual's scale.
   */
  solve(load: Float64Array, field: Float64Array, stopping: Stopping, headStart?: () => void): Convergence {
    const { tolerance, acceptable, maxIterations } = stopping;
    const initial = this.#measure(load, field);
    if (!Number.isFinite(initial)) throw new InputError("its numbers overflow; choose other units");
    let iterations = 0;
    let residual = initial > 0 ? 1 : 0;
    if (headStart && residual > tolerance) {
      headStart();
      residual = this.#measure(load, field) / initial;
    }
    this.#alignment = 0;
    while (residual > tolerance) {
      const before = residual;
      const goal = initial * Math.max(tolerance, CORRECTION_MARGIN * this.#rough.error * residual);
      iterations += this.#iterate(field, goal, maxIterations - iterations);
      residual = this.#measure(load, field) / initial;
      const aimedAtTolerance = goal === initial * tolerance;
      if (aimedAtTolerance || residual * initial > 2 * goal) this.#alignment = 0;
      const spent = iterations >= maxIterations;
      const progressing = !spent && residual < before / 2;
      // A pass that aimed at the tolerance and ended near it has met the limit of rounding.
      const nearEnough = !spent && residual <= acceptable && (aimedAtTolerance || !progressing);
      if (residual <= tolerance || nearEnough) break;
      if (progressing) continue;
      const remedy = spent ? "raise solver.maxIterations or" : "rounding allows no less, so raise";
      throw new InputError(
        `the solver did not converge: the relative residual is ${residual.toExponential(1)} after ${iterations} ` +
          `iterations, not ${tolerance.toExponential(1)}; ${remedy} solver.tolerance`,
      );
    }
    return { iterations, residual };
  }

  #measure(load: Float64Array, field: Float64Array): number {
    const vectors = this.#vectors;
    if (vectors.dot(field, field) === 0) vectors.clear(this.product);
    else this.#matrix.apply(field, this.product);
    vectors.combine(this.#residual, load, -1, this.product);
    vectors.restrict(this.#residual);
    return Math.sqrt(vectors.dot(this.#residual, this.#residual));
  }

  #iterate(field: Float64Array, goal: number, most: number): number {
    const [vectors, residual, direction, work] = [this.#vectors, this.#residual, this.#direction, this.product];
    for (let iteration = 1; iteration <= most; iteration++) {
      this.#preconditioner.apply(residual, work);
      const alignment = vectors.dot(residual, work);
      if (this.#alignment === 0) vectors.copy(direction, work);
      else vectors.combine(direction, work, alignment / this.#alignment, direction);
      this.#alignment = alignment;
      this.#rough.matrix.apply(direction, work);
      vectors.restrict(work);
      const curvature = vectors.dot(direction, work);
      if (!(curvature > 0)) {
        throw new Indefinite(
          "the solver did not converge: the matrix is not positive definite; refine, or use method gauss",
        );
      }
      vectors.combine(field, field, alignment / curvature, direction);
      vectors.combine(residual, residual, -alignment / curvature, work);
      if (Math.sqrt(vectors.dot(residual, residual)) <= goal) return iteration;
    }
    return most;
  }
}
