/** A symmetric positive definite matrix that keeps each row from its first entry to the diagonal, and its factor. */
export class Envelope {
  readonly #firstColumns: ArrayLike<number>;
  /** Where each row's column 0 would be in `#values`. */
  readonly #origins: Int32Array;
  readonly #values: Float64Array;

  constructor(firstColumns: ArrayLike<number>) {
    this.#firstColumns = firstColumns;
    this.#origins = new Int32Array(firstColumns.length);
    let count = 0;
    for (let row = 0; row < firstColumns.length; row++) {
      this.#origins[row] = count - firstColumns[row];
      count += row - firstColumns[row] + 1;
    }
    this.#values = new Float64Array(count);
  }

  /** Adds to an entry of the lower triangle. */
  add(row: number, column: number, value: number): void {
    this.#values[this.#origins[row] + column] += value;
  }

  /** Replaces the matrix by its Cholesky factor L. A row that rounding has made dependent is left out of solutions. */
  factor(): this {
    const [values, origins, firsts] = [this.#values, this.#origins, this.#firstColumns];
    for (let row = 0; row < origins.length; row++) {
      const own = origins[row];
      for (let column = firsts[row]; column <= row; column++) {
        const other = origins[column];
        let sum = values[own + column];
        for (let k = Math.max(firsts[row], firsts[column]); k < column; k++) sum -= values[own + k] * values[other + k];
        if (column < row) values[own + column] = sum / values[other + column];
        else values[own + row] = sum > 1e-14 * values[own + row] ? Math.sqrt(sum) : Infinity;
      }
    }
    return this;
  }

  /** x = L⁻¹ x, for the entries of x from `offset`. */
  forward(x: Float64Array, offset = 0): void {
    const values = this.#values;
    for (let row = 0; row < this.#origins.length; row++) {
      const own = this.#origins[row];
      let sum = x[offset + row];
      for (let k = this.#firstColumns[row]; k < row; k++) sum -= values[own + k] * x[offset + k];
      x[offset + row] = sum / values[own + row];
    }
  }

  /** x = L⁻ᵀ x, for the entries of x from `offset`. */
  backward(x: Float64Array, offset = 0): void {
    const values = this.#values;
    for (let row = this.#origins.length - 1; row >= 0; row--) {
      const own = this.#origins[row];
      const solved = x[offset + row] / values[own + row];
      x[offset + row] = solved;
      for (let k = this.#firstColumns[row]; k < row; k++) x[offset + k] -= values[own + k] * solved;
    }
  }
}
