/**
 * LU factors, in place, of a matrix stored as `2 * halfWidth + 1` numbers a row. B-spline collocation matrices are
 * totally positive, so they need no pivoting (de Boor and Pinkus).
 */
export function factorBanded(band: Float64Array, halfWidth: number): Float64Array {
  const size = band.length / (2 * halfWidth + 1);
  const at = (row: number, column: number): number => row * 2 * halfWidth + halfWidth + column;
  for (let pivot = 0; pivot < size; pivot++) {
    const end = Math.min(size, pivot + halfWidth + 1);
    for (let row = pivot + 1; row < end; row++) {
      band[at(row, pivot)] /= band[at(pivot, pivot)];
      for (let column = pivot + 1; column < end; column++) {
        band[at(row, column)] -= band[at(row, pivot)] * band[at(pivot, column)];
      }
    }
  }
  return band;
}

/** Solves in place for the entries `first`, `first + stride`, … of `values`. */
export function solveBanded(
  factors: Float64Array,
  halfWidth: number,
  values: Float64Array,
  first: number,
  stride: number,
): void {
  const size = factors.length / (2 * halfWidth + 1);
  for (let row = 1; row < size; row++) {
    const start = row * 2 * halfWidth + halfWidth;
    for (let column = Math.max(0, row - halfWidth); column < row; column++) {
      values[first + row * stride] -= factors[start + column] * values[first + column * stride];
    }
  }
  for (let row = size - 1; row >= 0; row--) {
    const start = row * 2 * halfWidth + halfWidth;
    for (let column = Math.min(size - 1, row + halfWidth); column > row; column--) {
      values[first + row * stride] -= factors[start + column] * values[first + column * stride];
    }
    values[first + row * stride] /= factors[start + row];
  }
}

/** As `solveBanded`, with the transposed matrix. */
export function solveBandedTransposed(
  factors: Float64Array,
  halfWidth: number,
  values: Float64Array,
  first: number,
  stride: number,
): void {
  const size = factors.length / (2 * halfWidth + 1);
  const eliminate = (row: number, from: number, to: number): void => {
    for (let column = Math.max(0, from); column < Math.min(size, to); column++) {
      values[first + column * stride] -=
        factors[row * 2 * halfWidth + halfWidth + column] * values[first + row * stride];
    }
  };
  for (let row = 0; row < size; row++) {
    values[first + row * stride] /= factors[row * (2 * halfWidth + 1) + halfWidth];
    eliminate(row, row + 1, row + halfWidth + 1);
  }
  for (let row = size - 1; row > 0; row--) eliminate(row, row - halfWidth, row);
}
