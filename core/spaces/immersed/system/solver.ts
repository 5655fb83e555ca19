import { InputError } from "../../../base/errors.ts";
import type { Convergence } from "../../../numerics/linear/conjugate-gradients.ts";
import { Cholesky } from "../../../numerics/sparse/cholesky.ts";
import type { Coarsening } from "../../../numerics/sparse/multigrid.ts";
import { Multigrid } from "../../../numerics/sparse/multigrid.ts";
import type { SparsePattern } from "../../../numerics/sparse/sparse-matrix.ts";
import type { SparseOperator } from "../../../numerics/sparse/sparse-operator.ts";
import type { Analysis } from "../../../numerics/sparse/symbolic.ts";
import { analyze } from "../../../numerics/sparse/symbolic.ts";
import { coarseningOf } from "./coarsening.ts";
import { iterate } from "./iteration.ts";
import type { Layout } from "./layout.ts";
import { PlainVectors } from "./vectors.ts";

/** A mesh needs more than the memory that it was given. */
export class TooLarge extends InputError {
  constructor(bytes: number, limit: number) {
    const [needed, given] = [bytes, limit].map((each) => (each / 2 ** 30).toPrecision(2));
    super(`its mesh needs ${needed} GiB, but the solver has ${given} GiB; lower refine`);
  }
}

/** Solves with one matrix, whose values may change between calls of `prepare`. Both are team calls, and throw `Indefinite` where the matrix is. */
export interface Solver {
  prepare(): void;
  solve(load: Float64Array, field: Float64Array, tolerance: number): Convergence;
}

/** In a factorization's operations for each number of the matrix: what an iteration costs, and a whole solve by them. */
const ITERATION_COST = 55;
const DIRECT_COST = 2200;
/** What the coarsest factor may cost, on that scale. */
const COARSE_COST = 300;
const MOST_ITERATIONS = 1000;
/** What each thread holds for a piece, outside the team's memory. */
const PIECE_BYTES = 2500;

/** How the matrices of one block size are solved: by a factor, by multigrid, or by multigrid until a factor is cheaper. */
interface Strategy {
  /** The bytes with which a factor would have been allowed. */
  needed: number;
  direct?: Analysis;
  multigrid?: { spaces: Coarsening[]; coarsest: Analysis };
}

const bytesOf = ({ columns }: SparsePattern, block: number): number => (8 * block * block + 12) * columns.length;

/** Makes the solvers of one mesh, which share their orderings and coarser spaces. */
export class Solvers {
  readonly #layout: Layout;
  readonly #bytes: number;
  readonly #strategies = new Map<number, Strategy>();

  constructor(layout: Layout, bytes: number) {
    this.#layout = layout;
    this.#bytes = bytes;
  }

  /** Throws `TooLarge` before anything is allocated. */
  reserve(block: number): void {
    if (!this.#strategies.has(block)) this.#strategies.set(block, this.#choose(block));
  }

  #choose(block: number): Strategy {
    const { pattern, tree } = this.#layout;
    const numbers = block * block * pattern.columns.length;
    const base = bytesOf(pattern, block) + PIECE_BYTES * tree.pieces.length;
    if (base > this.#bytes) throw new TooLarge(base, this.#bytes);
    const direct = analyze(pattern, block);
    const needed = base + direct.bytes;
    const fits = needed <= this.#bytes;
    if (fits && direct.flops <= DIRECT_COST * numbers) return { needed, direct };
    const spaces: Coarsening[] = [];
    let [coarsest, bytes] = [direct, base];
    while (spaces.length === 0 || coarsest.flops > COARSE_COST * numbers) {
      const space = coarseningOf(this.#layout, spaces.length + 1);
      if (!space) break;
      spaces.push(space);
      bytes += bytesOf(space.pattern, block) + 24 * space.prolongation.columns.length;
      coarsest = analyze(space.pattern, block);
    }
    bytes += coarsest.bytes;
    if (spaces.length === 0 || bytes > this.#bytes) {
      if (fits) return { needed, direct };
      throw new TooLarge(Math.min(bytes, needed), this.#bytes);
    }
    // Other systems of the same physics need room too.
    const both = bytes + 1.5 * direct.bytes;
    return { needed: both, multigrid: { spaces, coarsest }, direct: both <= this.#bytes ? direct : undefined };
  }

  create(block: number, values: Float64Array, matrix: SparseOperator): Solver {
    const { team, pattern } = this.#layout;
    const { direct, multigrid, needed } = this.#strategies.get(block) as Strategy;
    // A factor's memory costs nothing until it is used.
    const factor = direct && new Cholesky(team, direct);
    const cycle =
      multigrid && new Multigrid(team, { ...pattern, weights: values }, matrix, multigrid.spaces, multigrid.coarsest);
    const vectors = new PlainVectors(team, block * pattern.size);
    /** The iterations that may yet be spent before factoring. */
    let credit = !cycle ? 0 : direct ? Math.ceil(direct.flops / (ITERATION_COST * values.length)) : Infinity;
    const prepare = (): void => (credit > 0 ? cycle?.prepare() : factor?.factor(values));
    const solve: Solver["solve"] = (load, field, tolerance) => {
      if (cycle && credit > 0) {
        const most = Math.min(MOST_ITERATIONS, Math.max(credit, DIRECT_COST / ITERATION_COST));
        const convergence = team.frame(() => iterate(vectors, matrix, cycle, load, field, tolerance, most));
        const converged = convergence.residual <= tolerance;
        if (!converged && !factor) throw new TooLarge(needed, this.#bytes);
        credit = converged ? credit - convergence.iterations : 0;
        if (credit <= 0) prepare();
        if (converged) return convergence;
      }
      factor?.solve(load, field);
      return team.frame(() => {
        const residual = vectors.create();
        matrix.apply(field, residual);
        vectors.combine(residual, load, -1, residual);
        const [left, whole] = [residual, load].map((each) => vectors.dot(each, each));
        if (!Number.isFinite(left)) throw new InputError("its numbers overflow; choose other units");
        return { iterations: 1, residual: whole > 0 ? Math.sqrt(left / whole) : 0 };
      });
    };
    return { prepare, solve };
  }
}
