import { InputError } from "../../../base/errors.ts";
import type { Convergence, LinearOperator } from "../../../numerics/linear/conjugate-gradients.ts";
import { Cholesky } from "../../../numerics/sparse/cholesky.ts";
import type { Analysis } from "../../../numerics/sparse/symbolic.ts";
import { analyze } from "../../../numerics/sparse/symbolic.ts";
import type { Layout } from "./layout.ts";
import { PlainVectors } from "./vectors.ts";

/** A mesh needs more than the memory that it was given. */
export class TooLarge extends InputError {
  constructor(bytes: number, limit: number) {
    const [needed, given] = [bytes, limit].map((each) => (each / 2 ** 30).toPrecision(2));
    super(`its mesh needs ${needed} GiB, but the solver has ${given} GiB; lower refine`);
  }
}

/** Solves with one matrix, whose values may change between calls of `prepare`. All are team calls. */
export interface Solver {
  /** Throws `Indefinite` where the matrix is. */
  prepare(): void;
  solve(load: Float64Array, field: Float64Array, tolerance: number): Convergence;
}

/** Makes the solvers of one mesh, which share their orderings. */
export class Solvers {
  /** Of the largest factorization so far. */
  flops = 0;
  readonly #layout: Layout;
  readonly #bytes: number;
  readonly #analyses = new Map<number, Analysis>();

  constructor(layout: Layout, bytes: number) {
    this.#layout = layout;
    this.#bytes = bytes;
  }

  /** Throws `TooLarge` before anything is allocated. */
  reserve(block: number): void {
    const { pattern } = this.#layout;
    const matrix = (8 * block * block + 8) * pattern.columns.length;
    if (matrix > this.#bytes) throw new TooLarge(matrix, this.#bytes);
    const analysis = this.#analyses.get(block) ?? analyze(pattern, block);
    this.#analyses.set(block, analysis);
    this.flops = Math.max(this.flops, analysis.flops);
    if (matrix + analysis.bytes > this.#bytes) throw new TooLarge(matrix + analysis.bytes, this.#bytes);
  }

  create(block: number, values: Float64Array, matrix: LinearOperator): Solver {
    const { team, pattern } = this.#layout;
    const factor = new Cholesky(team, this.#analyses.get(block) as Analysis);
    const vectors = new PlainVectors(team, block * pattern.size);
    const residual = vectors.create();
    return {
      prepare: () => factor.factor(values),
      solve: (load, field) => {
        factor.solve(load, field);
        matrix.apply(field, residual);
        vectors.combine(residual, load, -1, residual);
        const [left, whole] = [residual, load].map((each) => vectors.dot(each, each));
        if (!Number.isFinite(left)) throw new InputError("its numbers overflow; choose other units");
        return { iterations: 1, residual: whole > 0 ? Math.sqrt(left / whole) : 0 };
      },
    };
  }
}
