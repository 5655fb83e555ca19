import { InputError } from "../../../base/errors.ts";
import {
  ConjugateGradients,
  type Convergence,
  type LinearOperator,
  type Stopping,
} from "../../../numerics/linear/conjugate-gradients.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { DirectSolver, type StencilSystem } from "./direct-solver.ts";
import type { Displacements } from "./displacements.ts";
import type { Moduli } from "./integrands.ts";
import type { VectorMatrix } from "./matrices.ts";
import { VectorPreconditioner } from "./preconditioner.ts";
import type { Supports } from "./supports.ts";

/** Operations of a factorization that take as long as an iteration does, for each entry of the stencils. */
const FLOPS_OF_ENTRY = 20;
/** Ordering the unknowns, and filling the matrix: each in iterations. */
const ORDERING = 30;
const FILLING = 30;
/** What iterating usually costs. */
const USUAL_ITERATIONS = 70;
/** The same on every machine, so that results are. */
const MOST_FACTOR_BYTES = 1e9;
/** A matrix and its factor take at least this many times the room of the stencils. */
const LEAST_GROWTH = 3;
/** Of the displacement, the most that rounding may leave uncertain. */
const MOST_ROUNDING = 1e-3;

class Outpriced extends Error {}

/** A band across the two shorter directions of each patch. It leaves out what gluing adds, so it is low. */
function guessFlops({ layouts }: Workspace): number {
  return layouts.reduce((sum, { axes, length }) => {
    const [a, b] = axes.map(({ size }) => size).sort((first, second) => first - second);
    return sum + (3 * length * (3 * axes[0].degree * a * Math.min(b, 4 * a)) ** 2) / 2;
  }, 0);
}

/**
 * Conjugate gradients, which give way to a Cholesky factor once they have cost as much as it would. So thin and nearly
 * incompressible parts, and many solves with one matrix, cost at most about twice what the better method does.
 */
export class VectorSolver {
  readonly #workspace: Workspace;
  readonly #vectors: Displacements;
  readonly #matrix: VectorMatrix;
  readonly #system: StencilSystem;
  readonly #entries: number;
  readonly #iterations: ConjugateGradients;
  readonly #spare: Float64Array;
  readonly #preconditioner?: LinearOperator;
  #direct?: DirectSolver;
  #factor?: DirectSolver;
  /** Of the factor, in iterations. It is a guess until the unknowns are ordered. */
  #price = Infinity;
  #spent = 0;

  constructor(workspace: Workspace, vectors: Displacements, supports: Supports, moduli: Moduli, matrix: VectorMatrix) {
    const { dimension, stride } = vectors;
    const held = new Map(supports.nodes.map(({ places, basis }) => [places[0], basis]));
    this.#workspace = workspace;
    this.#vectors = vectors;
    this.#matrix = matrix;
    this.#system = { stencils: matrix.stencils, dimension, stride, owners: supports.owners, held };
    this.#entries = matrix.stencils.reduce((sum, { entries }) => sum + entries.length, 0);
    this.#iterations = new ConjugateGradients(vectors, matrix, { apply: (load, field) => this.#step(load, field) });
    this.#spare = vectors.create();
    if (dimension === 2) {
      this.#factor = new DirectSolver(workspace.team, this.#system).factor();
      return;
    }
    if (8 * LEAST_GROWTH * this.#entries <= MOST_FACTOR_BYTES)
      this.#price = ORDERING + this.#priceOf(guessFlops(workspace));
    if (!this.#factorWithin(USUAL_ITERATIONS))
      this.#preconditioner = new VectorPreconditioner(workspace, vectors, supports, moduli, this.#system);
  }

  /** After `solve`, the matrix times the solution, with the rows of held unknowns. */
  get product(): Float64Array {
    return this.#iterations.product;
  }

  /** Improves the free unknowns of `field`. */
  solve(load: Float64Array, field: Float64Array, stopping: Stopping): Convergence {
    const before = this.#spent;
    let residual: number | undefined;
    if (!this.#factor) {
      this.#vectors.copy(this.#spare, field);
      try {
        ({ residual } = this.#iterations.solve(load, field, stopping));
      } catch (error) {
        if (!(error instanceof Outpriced)) throw error;
        this.#vectors.copy(field, this.#spare);
      }
    }
    residual ??= this.#substitute(load, field, stopping.tolerance);
    return { iterations: this.#spent - before, residual };
  }

  /** Solves roughly, with the held values at zero. */
  invert(load: Float64Array, field: Float64Array, stopping: Stopping): Convergence {
    if (!this.#factor) return this.solve(load, this.#vectors.clear(field), stopping);
    this.#factor.apply(load, field);
    return { iterations: 1, residual: 0 };
  }

  /** In a thin part, rounding leaves a residual far above the error that it causes, so a second correction is the judge. */
  #substitute(load: Float64Array, field: Float64Array, tolerance: number): number {
    const [vectors, rest] = [this.#vectors, this.#spare];
    const lengthOf = (vector: Float64Array): number => Math.sqrt(vectors.dot(vector, vector));
    const measure = (): number => {
      this.#matrix.apply(field, this.product);
      vectors.combine(rest, load, -1, this.product);
      vectors.restrict(rest);
      return lengthOf(rest);
    };
    const correct = (): number => {
      this.#spent++;
      this.#factor?.apply(rest, rest);
      vectors.combine(field, field, 1, rest);
      return lengthOf(rest) / lengthOf(field);
    };
    const initial = measure();
    if (!Number.isFinite(initial)) throw new InputError("its numbers overflow; choose other units");
    if (initial === 0) return 0;
    correct();
    const residual = measure() / initial;
    if (residual <= tolerance) return residual;
    const doubt = correct();
    if (doubt <= MOST_ROUNDING) return measure() / initial;
    throw new InputError(
      `it is too slender or too loosely held to solve: rounding leaves ${(100 * doubt).toPrecision(2)}% of the ` +
        "displacement uncertain; solve a shorter piece of it, or add supports",
    );
  }

  #step(load: Float64Array, field: Float64Array): void {
    if (this.#factorWithin(this.#spent)) throw new Outpriced();
    this.#spent++;
    this.#preconditioner?.apply(load, field);
  }

  #priceOf(flops: number): number {
    return FILLING + flops / (FLOPS_OF_ENTRY * this.#entries);
  }

  /** Factors the matrix if that costs no more than so many iterations. */
  #factorWithin(budget: number): boolean {
    if (this.#price > budget) return false;
    this.#direct ??= new DirectSolver(this.#workspace.team, this.#system);
    this.#price = this.#direct.bytes <= MOST_FACTOR_BYTES ? this.#priceOf(this.#direct.analysis.flops) : Infinity;
    if (this.#price <= budget) this.#factor = this.#direct.factor();
    return this.#factor !== undefined;
  }
}
