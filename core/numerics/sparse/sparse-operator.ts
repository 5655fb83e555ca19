import { addressOf } from "../kernels/kernels.ts";
import { Indefinite, type LinearOperator } from "../linear/conjugate-gradients.ts";
import type { Team } from "../threads/team.ts";
import { sharedIntegers } from "./shared-integers.ts";
import type { SparsePattern } from "./sparse-matrix.ts";

const ROWS_PER_TASK = 512;

/** Inverts a symmetric 3 x 3 block, and says whether it is positive definite. */
function invertBlock(block: Float64Array, inverse: Float64Array): boolean {
  const [a, b, c, , d, e, , , f] = block;
  // By L D Lᵀ, which keeps its accuracy where cofactors would cancel.
  const [p, q] = [b / a, c / a];
  const second = d - p * b;
  const r = (e - p * c) / second;
  const third = f - q * c - r * r * second;
  const s = p * r - q;
  const [xy, xz, yz] = [-p / second - (s * r) / third, s / third, -r / third];
  inverse.set([1 / a + (p * p) / second + s * xz, xy, xz, xy, 1 / second - r * yz, yz, xz, yz, 1 / third]);
  return a > 0 && second > 0 && third > 0;
}

/**
 * Products and Gauss-Seidel sweeps with a sparse symmetric matrix of numbers or of 3 x 3 blocks. The values and all
 * vectors lie in the team's memory, and every method is a team call.
 */
export class SparseOperator implements LinearOperator {
  readonly #team: Team;
  readonly #size: number;
  readonly #block: number;
  readonly #starts: Int32Array;
  readonly #columns: Int32Array;
  readonly #values: Float64Array;
  readonly #inverses: Float64Array;
  #inverted = false;

  constructor(team: Team, { size, starts, columns }: SparsePattern, values: Float64Array, block = 1) {
    if (block !== 1 && block !== 3) throw new Error(`there are no kernels for blocks of ${block}`);
    this.#team = team;
    this.#size = size;
    this.#block = block;
    this.#starts = sharedIntegers(team, starts);
    this.#columns = sharedIntegers(team, columns);
    this.#values = values;
    this.#inverses = team.allocate(block * block * size);
  }

  /** To be called when the values have changed. */
  refresh(): void {
    this.#inverted = false;
  }

  apply(input: Float64Array, output: Float64Array): void {
    this.#multiply(input, output, false);
  }

  /** One sweep from zero, from the first node to the last, with what it leaves of the load. Each reads half the matrix. */
  forward(load: Float64Array, field: Float64Array, remainder: Float64Array): void {
    this.#sweep(load, field, false);
    this.#multiply(field, remainder, true);
  }

  /** Improves `field`. It is the adjoint of `forward`: one after the other, they are symmetric. */
  backward(load: Float64Array, field: Float64Array): void {
    this.#sweep(load, field, true);
  }

  #multiply(input: Float64Array, output: Float64Array, remainder: boolean): void {
    const team = this.#team;
    team.each(Math.ceil(this.#size / ROWS_PER_TASK), (task) =>
      team.kernels.sparseProduct(
        this.#block,
        task * ROWS_PER_TASK,
        Math.min((task + 1) * ROWS_PER_TASK, this.#size),
        this.#starts.byteOffset,
        this.#columns.byteOffset,
        addressOf(this.#values),
        addressOf(input),
        addressOf(output),
        remainder,
      ),
    );
  }

  #sweep(load: Float64Array, field: Float64Array, backward: boolean): void {
    if (!this.#inverted) this.#invertDiagonal();
    this.#team.each(1, () =>
      this.#team.kernels.gaussSeidel(
        this.#block,
        this.#size,
        this.#starts.byteOffset,
        this.#columns.byteOffset,
        addressOf(this.#values),
        addressOf(this.#inverses),
        addressOf(load),
        addressOf(field),
        backward,
      ),
    );
  }

  #invertDiagonal(): void {
    const [values, inverses] = [this.#values, this.#inverses];
    const failures = this.#team.sum(1, () => {
      for (let node = 0; node < this.#size; node++) {
        const at = this.#columns.indexOf(node, this.#starts[node]);
        if (this.#block === 1) inverses[node] = 1 / values[at];
        const positive =
          this.#block === 1
            ? values[at] > 0
            : invertBlock(values.subarray(9 * at, 9 * at + 9), inverses.subarray(9 * node));
        if (!positive) return 1;
      }
      return 0;
    });
    if (failures > 0) throw new Indefinite("the solver failed: the matrix is not positive definite");
    this.#inverted = true;
  }
}
