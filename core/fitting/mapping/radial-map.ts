import { distanceAt } from "../../geometry/primitives/vector.ts";
import { Envelope } from "../../numerics/linear/envelope.ts";
import { inner } from "../../numerics/minimize.ts";

/** Lets handles that coincide in the template pull different ways. */
const RIDGE = 1e-6;

/** Wendland's function, positive definite in three dimensions and zero from r = 1 on. */
const wendland = (r: number): number => (r < 1 ? (1 - r) ** 6 * (35 * r * r + 18 * r + 3) : 0);

/** The kernels round each handle, then 1, x, y and z, at one point. */
function basisAt(handles: Float64Array, points: Float64Array, index: number, out: Float64Array): void {
  const count = handles.length / 3;
  for (let handle = 0; handle < count; handle++) out[handle] = wendland(distanceAt(points, index, handles, handle));
  out[count] = 1;
  for (let c = 0; c < 3; c++) out[count + 1 + c] = points[3 * index + c];
}

/** The kernels' matrix, in an envelope that leaves out what lies beyond the supports. */
function kernelMatrix(handles: Float64Array): Envelope {
  const indices = Array.from({ length: handles.length / 3 }, (_, handle) => handle);
  const firsts = indices.map((row) => indices.findIndex((column) => distanceAt(handles, row, handles, column) < 1));
  const matrix = new Envelope(firsts);
  for (const row of indices) {
    matrix.add(row, row, RIDGE);
    for (let column = firsts[row]; column <= row; column++)
      matrix.add(row, column, wendland(distanceAt(handles, row, handles, column)));
  }
  return matrix.factor();
}

/**
 * Solves interpolation by Wendland's functions of radius 1 plus a linear polynomial, with the side conditions that
 * make it reproduce affine maps. Column h holds the coefficients of the map that is 1 at handle h and 0 at the others.
 */
export function solveRadialMap(handles: Float64Array): Float64Array {
  const count = handles.length / 3;
  const kernels = kernelMatrix(handles);
  const monomials = [-1, 0, 1, 2].map((c) => new Float64Array(count).map((_, at) => (c < 0 ? 1 : handles[3 * at + c])));
  const schur = new Envelope([0, 0, 0, 0]);
  for (const [row, monomial] of monomials.entries()) {
    kernels.forward(monomial);
    for (let column = 0; column <= row; column++) schur.add(row, column, inner(monomial, monomials[column]));
  }
  schur.factor();
  const columns = new Float64Array(count * (count + 4));
  for (let handle = 0; handle < count; handle++) {
    const column = columns.subarray(handle * (count + 4), (handle + 1) * (count + 4));
    column[handle] = 1;
    kernels.forward(column);
    for (const [term, monomial] of monomials.entries()) column[count + term] = inner(monomial, column);
    schur.forward(column, count);
    schur.backward(column, count);
    for (const [term, monomial] of monomials.entries())
      for (let at = 0; at < count; at++) column[at] -= column[count + term] * monomial[at];
    kernels.backward(column);
  }
  return columns;
}

/** Where the map that takes the handles to `targets` takes the points. */
export function applyRadialMap(
  handles: Float64Array,
  solved: Float64Array,
  targets: Float64Array,
  points: Float64Array,
): Float64Array {
  const size = handles.length / 3 + 4;
  const coefficients = [0, 1, 2].map(() => new Float64Array(size));
  for (let at = 0; at < targets.length; at++) {
    const [coordinate, start] = [coefficients[at % 3], Math.floor(at / 3) * size];
    for (let term = 0; term < size; term++) coordinate[term] += targets[at] * solved[start + term];
  }
  const basis = new Float64Array(size);
  const images = new Float64Array(points.length);
  for (let point = 0; point < points.length / 3; point++) {
    basisAt(handles, points, point, basis);
    for (let c = 0; c < 3; c++) images[3 * point + c] = inner(basis, coefficients[c]);
  }
  return images;
}
