/** A symmetric matrix in compressed rows, with both triangles stored and the columns of each row ascending. */
export interface SparsePattern {
  size: number;
  /** Where each row starts, then the count. */
  starts: Int32Array;
  columns: Int32Array;
}
