import type { Address } from "./address.ts";

/** A panel holds `width` columns of a Cholesky factor, each as `height` numbers in a row. Indices are 32-bit integers. */
export interface SparseKernels {
  /**
   * Adds S Sᵀ to a panel, for `height` rows of `depth` columns of an earlier one, of which the first `width` rows are
   * columns of the target. `rows` numbers them, and `places` turns such a number into a row of the target. `work` holds
   * (width + 1) · height numbers.
   */
  updatePanel(
    width: number,
    height: number,
    depth: number,
    source: Address,
    sourceHeight: number,
    rows: Address,
    places: Address,
    target: Address,
    targetHeight: number,
    work: Address,
  ): void;
  /** Turns minus a panel's updated matrix into its factor. A pivot that is not positive leaves 0 or NaN. */
  factorPanel(width: number, height: number, panel: Address): void;
  /** A panel's step in solving L y = x in place. `work` holds `height` numbers. */
  forwardPanel(width: number, height: number, panel: Address, rows: Address, x: Address, work: Address): void;
  /** The same for Lᵀ y = x. */
  backwardPanel(width: number, height: number, panel: Address, rows: Address, x: Address, work: Address): void;
  /** y = A x, on compressed rows of blocks of 1 or 3. With `remainder`, y = −U x, where U lies above the diagonal. */
  sparseProduct(
    block: number,
    first: number,
    end: number,
    starts: Address,
    columns: Address,
    values: Address,
    x: Address,
    y: Address,
    remainder: boolean,
  ): void;
  /**
   * Adds the rows from `first` up to `end` of Pᵀ A P to a matrix of blocks. `matrices` holds the addresses of the starts,
   * columns and values of Pᵀ, A, P and that matrix. `places` and `spots` hold -1 for each fine and each coarse node, and
   * `work` has room for a block and one more number for each fine node.
   */
  projectRows(
    block: number,
    first: number,
    end: number,
    matrices: Address,
    places: Address,
    spots: Address,
    work: Address,
  ): void;
  /** One sweep, given the inverses of the diagonal blocks: forward from x = 0, or backward from x. */
  gaussSeidel(
    block: number,
    count: number,
    starts: Address,
    columns: Address,
    values: Address,
    inverses: Address,
    load: Address,
    x: Address,
    backward: boolean,
  ): void;
}
