import { addressOf } from "../kernels/kernels.ts";
import type { LinearOperator } from "../linear/conjugate-gradients.ts";
import type { Team } from "../threads/team.ts";
import { Cholesky } from "./cholesky.ts";
import { asIntegers, sharedIntegers } from "./shared-integers.ts";
import type { SparsePattern } from "./sparse-matrix.ts";
import { SparseOperator } from "./sparse-operator.ts";
import type { Analysis } from "./symbolic.ts";

/** A rectangular matrix in compressed rows. */
export interface WeightedRows {
  starts: Int32Array;
  columns: Int32Array;
  weights: Float64Array;
}

/** A space within a finer one. */
export interface Coarsening {
  /** A row for each of the finer nodes. */
  prolongation: WeightedRows;
  /** It holds that of Pᵀ A P. */
  pattern: SparsePattern;
}

const ROWS_PER_TASK = 512;
/** Each needs room for a whole row of the finer matrix, so they are few. */
const PROJECTION_TASKS = 16;
/** The share by which a coarse diagonal is raised, since its sums cancel to rounding on slivers. */
const LIFT = 1e-12;

function transposed({ starts, columns, weights }: WeightedRows, size: number): WeightedRows {
  const ends = new Int32Array(size + 2);
  for (let at = 0; at < columns.length; at++) ends[columns[at] + 2]++;
  for (let column = 2; column < ends.length; column++) ends[column] += ends[column - 1];
  const [rows, values] = [new Int32Array(columns.length), new Float64Array(columns.length)];
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const to = ends[columns[at] + 1]++;
      rows[to] = row;
      values[to] = weights[at];
    }
  }
  return { starts: ends.subarray(0, size + 1), columns: rows, weights: values };
}

function shared(team: Team, { starts, columns, weights }: WeightedRows): WeightedRows {
  const copy = team.allocate(weights.length);
  team.each(1, () => copy.set(weights));
  return { starts: sharedIntegers(team, starts), columns: sharedIntegers(team, columns), weights: copy };
}

/** One matrix of the hierarchy, with the way to the finer one. */
interface Level {
  matrix: WeightedRows;
  operator: SparseOperator;
  up: WeightedRows;
  down: WeightedRows;
  load: Float64Array;
  field: Float64Array;
  /** Of the finer level. */
  residual: Float64Array;
}

/** A V-cycle of Gauss-Seidel sweeps on Galerkin matrices, of which the coarsest is factored. All are team calls. */
export class Multigrid implements LinearOperator {
  readonly #team: Team;
  readonly #block: number;
  readonly #finest: Pick<Level, "matrix" | "operator">;
  readonly #levels: Level[];
  readonly #factor: Cholesky;

  /** `matrix` is the operator's, in the team's memory. `coarsest` analyses the last pattern. */
  constructor(team: Team, matrix: WeightedRows, operator: SparseOperator, spaces: Coarsening[], coarsest: Analysis) {
    const { block } = coarsest;
    this.#team = team;
    this.#block = block;
    this.#finest = { matrix, operator };
    this.#levels = spaces.map(({ prolongation, pattern: { size, ...lists } }) => {
      const [starts, columns] = [lists.starts, lists.columns].map((each) => sharedIntegers(team, each));
      const counts = [block * columns.length, size, size, prolongation.starts.length - 1];
      const [weights, load, field, residual] = team.allocateAll(counts.map((count) => block * count));
      return {
        ...{ matrix: { starts, columns, weights }, load, field, residual },
        operator: new SparseOperator(team, { size, starts, columns }, weights, block),
        up: shared(team, prolongation),
        down: shared(team, transposed(prolongation, size)),
      };
    });
    this.#factor = new Cholesky(team, coarsest);
  }

  /** To be called when the finest values have changed. Throws `Indefinite` where the coarsest matrix is. */
  prepare(): void {
    let finer = this.#finest.matrix;
    for (const level of this.#levels) {
      this.#project(finer, level);
      level.operator.refresh();
      finer = level.matrix;
    }
    this.#factor.factor(finer.weights);
  }

  apply(load: Float64Array, field: Float64Array): void {
    this.#cycle(0, this.#finest.operator, load, field);
  }

  #cycle(depth: number, operator: SparseOperator, load: Float64Array, field: Float64Array): void {
    const coarse = this.#levels[depth];
    if (!coarse) {
      this.#factor.solve(load, field);
      return;
    }
    operator.forward(load, field, coarse.residual);
    this.#transfer(coarse.down, coarse.residual, coarse.load, false);
    this.#cycle(depth + 1, coarse.operator, coarse.load, coarse.field);
    this.#transfer(coarse.up, coarse.field, field, true);
    operator.backward(load, field);
  }

  #transfer({ starts, columns, weights }: WeightedRows, from: Float64Array, to: Float64Array, adds: boolean): void {
    const [block, size] = [this.#block, starts.length - 1];
    this.#team.each(Math.ceil(size / ROWS_PER_TASK), (task) => {
      for (let row = task * ROWS_PER_TASK; row < Math.min(size, (task + 1) * ROWS_PER_TASK); row++) {
        for (let part = 0; part < block; part++) {
          let sum = adds ? to[block * row + part] : 0;
          for (let at = starts[row]; at < starts[row + 1]; at++) sum += weights[at] * from[block * columns[at] + part];
          to[block * row + part] = sum;
        }
      }
    });
  }

  #project(finer: WeightedRows, { matrix, up, down }: Level): void {
    const [team, block] = [this.#team, this.#block];
    const [fine, coarse] = [up, down].map(({ starts }) => starts.length - 1);
    team.each(PROJECTION_TASKS, (task) => {
      const { scratch, kernels } = team;
      const [first, end] = [task, task + 1].map((share) => Math.floor((share * coarse) / PROJECTION_TASKS));
      const arrays = [down, finer, up, matrix].flatMap(({ starts, columns, weights }) => [starts, columns, weights]);
      const addresses = scratch.placeIntegers(Int32Array.from(arrays, ({ byteOffset }) => byteOffset));
      const [places, spots] = [fine, coarse].map((size) => asIntegers(scratch.take(size), size).fill(-1).byteOffset);
      matrix.weights.fill(0, block * block * matrix.starts[first], block * block * matrix.starts[end]);
      const work = addressOf(scratch.take((block * block + 1) * fine));
      kernels.projectRows(block, first, end, addresses, places, spots, work);
      for (let row = first; row < end; row++) {
        const diagonal = block * block * matrix.columns.indexOf(row, matrix.starts[row]);
        for (let part = 0; part < block; part++) matrix.weights[diagonal + (block + 1) * part] *= 1 + LIFT;
      }
    });
  }
}
