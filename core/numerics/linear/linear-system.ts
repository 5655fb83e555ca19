/** A symmetric matrix as the entries of its lower triangle, counted from 0. */
export interface SymmetricEntries {
  size: number;
  rows: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

/** The glued Galerkin system over all `dofs`, before held values are imposed. */
export interface LinearSystem {
  matrix: SymmetricEntries;
  load: Float64Array;
  /** 1 for each unknown whose value is fixed. */
  fixed: Uint8Array;
  solution: Float64Array;
}
