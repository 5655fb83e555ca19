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
/** Ordering the unknowns and filling the matrix, in iterations. */
const SETTING_UP = 60;
/** What iterating usually costs. */
const USUAL_ITERATIONS = 70;
/** The same on every machine, so that results are. */
const MOST_FACTOR_BYTES = 1e9;

class Outpriced extends Error {}

/**
 * Conjugate gradients, which change to a Cholesky factor once they have cost as much as it would. So thin and nearly
 * incompressible parts, and many solves with one matrix, cost at most about twice what the better method does.
 */
export class VectorSolver {
  readonly #workspace: Workspace;
  readonly #vectors: Displacements;
  readonly #system: StencilSystem;
  readonly #iterations: ConjugateGradients;
  readonly #guess: Float64Array;
  readonly #iterative: () => LinearOperator;
  #preconditioner?: LinearOperator;
  #direct?: DirectSolver;
  /** Of the factor, in iterations: a low guess until the unknowns are ordered, and infinite once it is settled. */
  #price: number;
  #spent = 0;

  constructor(workspace: Workspace, vectors: Displacements, supports: Supports, moduli: Moduli, matrix: VectorMatrix) {
    const { dimension, stride } = vectors;
    const held = new Map(supports.nodes.map(({ places, basis }) => [places[0], basis]));
    const system = { stencils: matrix.stencils, dimension, stride, owners: supports.owners, held };
    this.#workspace = workspace;
    this.#vectors = vectors;
    this.#system = system;
    this.#iterative = () => new VectorPreconditioner(workspace, vectors, supports, moduli, system);
    this.#iterations = new ConjugateGradients(vectors, matrix, {
      apply: (load, field) => this.#precondition(load, field),
    });
    this.#guess = vectors.create();
    // A band across the two shorter directions of each patch, which leaves out what gluing adds.
    const flops = workspace.layouts.reduce((sum, { axes, length }) => {
      const [a, b] = axes.map(({ size }) => size).sort((first, second) => first - second);
      return sum + (dimension * length * (dimension * axes[0].degree * a * Math.min(b, 4 * a)) ** 2) / 2;
    }, 0);
    this.#price = dimension === 2 ? 0 : this.#priceOf(flops);
  }

  /** The matrix times the last solution, with the rows of held unknowns. */
  get product(): Float64Array {
    return this.#iterations.product;
  }

  solve(load: Float64Array, field: Float64Array, stopping: Stopping): Convergence {
    if (!this.#preconditioner) {
      if (this.#price <= USUAL_ITERATIONS) this.#reconsider(this.#system.dimension === 2 ? Infinity : USUAL_ITERATIONS);
      this.#preconditioner ??= this.#iterative();
    }
    const before = this.#spent;
    this.#vectors.copy(this.#guess, field);
    for (;;) {
      try {
        const { residual } = this.#iterations.solve(load, field, stopping);
        return { iterations: this.#spent - before, residual };
      } catch (error) {
        if (!(error instanceof Outpriced)) throw error;
        this.#vectors.copy(field, this.#guess);
      }
    }
  }

  /** The nearest thing to a solve that costs one iteration. */
  #precondition(load: Float64Array, field: Float64Array): void {
    if (this.#spent >= this.#price && this.#reconsider(this.#spent)) throw new Outpriced();
    this.#spent++;
    this.#preconditioner?.apply(load, field);
  }

  #priceOf(flops: number): number {
    const entries = this.#system.stencils.reduce((sum, stencil) => sum + stencil.entries.length, 0);
    return 8 * 4 * entries > MOST_FACTOR_BYTES && this.#system.dimension === 3
      ? Infinity
      : SETTING_UP + flops / (FLOPS_OF_ENTRY * entries);
  }

  /** Factors the matrix if that costs no more than so many iterations. */
  #reconsider(budget: number): boolean {
    this.#direct ??= new DirectSolver(this.#workspace.team, this.#system);
    const fits = this.#direct.bytes <= MOST_FACTOR_BYTES;
    if (!fits && budget === Infinity)
      throw new InputError("it needs more memory than the solver has; lower refine or degree");
    this.#price = fits ? this.#priceOf(this.#direct.analysis.flops) : Infinity;
    if (this.#price - SETTING_UP / 2 > budget) return false;
    this.#preconditioner = this.#direct.factor();
    this.#price = Infinity;
    return true;
  }
}
