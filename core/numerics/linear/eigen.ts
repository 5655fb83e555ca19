import { Envelope } from "./envelope.ts";

/** A dense symmetric matrix that is zero further than `halfWidth` from its diagonal. */
export interface BandedSquare {
  size: number;
  halfWidth: number;
  entries: Float64Array;
}

export interface Modes {
  values: Float64Array;
  /** One eigenvector after another. */
  vectors: Float64Array;
}

/** Applies the reflection I - n nᵀ, where n is zero before `from`, to every row from `from` on. */
function reflectRows(matrix: Float64Array, size: number, normals: Float64Array, normal: number, from: number): void {
  for (let row = from * size; row < size * size; row += size) {
    let along = 0;
    for (let k = from; k < size; k++) along += matrix[row + k] * normals[normal + k];
    for (let k = from; k < size; k++) matrix[row + k] -= along * normals[normal + k];
  }
}

/** Householder reduction. Row k of the matrix is left holding the normal of reflection k. */
function tridiagonalize(matrix: Float64Array, size: number, diagonal: Float64Array, beside: Float64Array): void {
  const image = new Float64Array(size);
  for (let step = 0; step < size; step++) {
    const [normal, from] = [step * size, step + 1];
    diagonal[step] = matrix[normal + step];
    let squares = 0;
    for (let k = from; k < size; k++) squares += matrix[normal + k] * matrix[normal + k];
    if (squares === 0) continue;
    beside[step] = matrix[normal + from] > 0 ? -Math.sqrt(squares) : Math.sqrt(squares);
    const scale = 1 / Math.sqrt(squares - matrix[normal + from] * beside[step]);
    matrix[normal + from] -= beside[step];
    for (let k = from; k < size; k++) matrix[normal + k] *= scale;
    let along = 0;
    for (let row = from; row < size; row++) {
      let sum = 0;
      for (let k = from; k < size; k++) sum += matrix[row * size + k] * matrix[normal + k];
      image[row] = sum;
      along += sum * matrix[normal + row];
    }
    for (let k = from; k < size; k++) image[k] -= 0.5 * along * matrix[normal + k];
    for (let row = from; row < size; row++) {
      const a = matrix[normal + row];
      const b = image[row];
      for (let k = from; k < size; k++) matrix[row * size + k] -= a * image[k] + b * matrix[normal + k];
    }
  }
}

/** One implicit QR step with Wilkinson's shift on rows `first` to `last`: a bulge chased down by rotations. */
function chase({ values, vectors }: Modes, beside: Float64Array, first: number, last: number): void {
  const size = values.length;
  const half = (values[last - 1] - values[last]) / 2;
  const corner = beside[last - 1] * beside[last - 1];
  const shift = values[last] - corner / (half + (half < 0 ? -1 : 1) * Math.sqrt(half * half + corner));
  let kept = values[first] - shift;
  let bulge = beside[first];
  for (let row = first; row < last; row++) {
    const length = Math.sqrt(kept * kept + bulge * bulge);
    const cos = length > 0 ? kept / length : 1;
    const sin = length > 0 ? bulge / length : 0;
    if (row > first) beside[row - 1] = length;
    const turned = sin * (values[row + 1] - values[row]) + 2 * cos * beside[row];
    values[row] += sin * turned;
    values[row + 1] -= sin * turned;
    kept = beside[row] = cos * turned - beside[row];
    bulge = sin * beside[row + 1];
    beside[row + 1] *= cos;
    for (let at = row * size; at < (row + 1) * size; at++) {
      const upper = vectors[at];
      vectors[at] = cos * upper + sin * vectors[at + size];
      vectors[at + size] = cos * vectors[at + size] - sin * upper;
    }
  }
}

/** Destroys the matrix. */
function symmetricModes(matrix: Float64Array, size: number): Modes {
  const modes = { values: new Float64Array(size), vectors: new Float64Array(size * size) };
  const { values, vectors } = modes;
  const beside = new Float64Array(size);
  tridiagonalize(matrix, size, values, beside);
  for (let row = 0; row < size; row++) vectors[row * size + row] = 1;
  for (let step = size - 2; step >= 0; step--) reflectRows(vectors, size, matrix, step * size, step + 1);
  const coupled = (row: number): boolean =>
    Math.abs(beside[row]) > Number.EPSILON * (Math.abs(values[row]) + Math.abs(values[row + 1]));
  for (let last = size - 1, steps = 0; last > 0 && steps < 60 * size; steps++) {
    let first = last;
    while (first > 0 && coupled(first - 1)) first--;
    if (first < last) chase(modes, beside, first, last);
    else beside[--last] = 0;
  }
  return modes;
}

/** The solutions of K v = λ M v, with vᵀ M v = 1, among vectors that are zero outside `from` up to `to`. */
export function generalizedModes(stiffness: BandedSquare, mass: BandedSquare, from: number, to: number): Modes {
  const size = Math.max(0, to - from);
  const firstColumns = new Int32Array(size).map((_, row) => Math.max(0, row - mass.halfWidth));
  const factor = new Envelope(firstColumns);
  const half = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    const start = (from + row) * mass.size + from;
    for (let column = firstColumns[row]; column <= row; column++) factor.add(row, column, mass.entries[start + column]);
    for (let column = 0; column < size; column++) half[row * size + column] = stiffness.entries[start + column];
  }
  factor.factor();
  const reduced = new Float64Array(size * size);
  for (let row = 0; row < size; row++) factor.forward(half, row * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) reduced[row * size + column] = half[column * size + row];
    factor.forward(reduced, row * size);
  }
  // Entries near 1 keep the squares above from overflowing or vanishing, whatever the units.
  let largest = Number.MIN_VALUE;
  for (let row = 0; row < size; row++) largest = Math.max(largest, reduced[row * size + row]);
  for (let at = 0; at < reduced.length; at++) reduced[at] /= largest;
  const modes = symmetricModes(reduced, size);
  for (let mode = 0; mode < size; mode++) {
    modes.values[mode] *= largest;
    factor.backward(modes.vectors, mode * size);
  }
  return modes;
}
