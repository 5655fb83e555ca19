import { gaussRule } from "../../../numerics/gauss.ts";

/** A polynomial on a cell is held as the 3 x 3 x 3 factors of its powers in the unit cube, with z running fastest. */
export const STRIDES = [9, 3, 1];

export const placeOf = (slot: number, axis: number): number => Math.floor(slot / STRIDES[axis]) % 3;

/** For each axis, the first slots of the nine lines along it. */
const LINES = [0, 1, 2].map((axis) =>
  Int32Array.from([...Array(27).keys()].filter((slot) => placeOf(slot, axis) === 0)),
);

/** Turns the coefficients of a cell's splines into powers, in place. `ends` are the cell's. */
export function toPowers(ends: number[], cube: Float64Array): void {
  for (let axis = 0; axis < 3; axis++) {
    const stride = STRIDES[axis];
    const lines = LINES[axis];
    for (let line = 0; line < 9; line++) {
      const at = lines[line];
      const middle = cube[at + stride];
      const before = ends[2 * axis] * (cube[at] - middle);
      const after = ends[2 * axis + 1] * (cube[at + 2 * stride] - middle);
      cube[at] = middle + before;
      cube[at + stride] = -2 * before;
      cube[at + 2 * stride] = before + after;
    }
  }
}

/** Turns a polynomial's powers into those about another origin, in place. */
export function shiftPowers(cube: Float64Array, origin: Float64Array): void {
  for (let axis = 0; axis < 3; axis++) {
    const stride = STRIDES[axis];
    const lines = LINES[axis];
    const shift = origin[axis];
    for (let line = 0; line < 9; line++) {
      const at = lines[line];
      const bend = shift * cube[at + 2 * stride];
      cube[at] += shift * (cube[at + stride] + bend);
      cube[at + stride] += 2 * bend;
    }
  }
}

/** Adds `factor` times the derivative of a polynomial along an axis of the unit cube. */
export function addSlope(cube: Float64Array, axis: number, factor: number, out: Float64Array): void {
  const stride = STRIDES[axis];
  const lines = LINES[axis];
  for (let line = 0; line < 9; line++) {
    const at = lines[line];
    out[at] += factor * cube[at + stride];
    out[at + stride] += 2 * factor * cube[at + 2 * stride];
  }
}

/** The factors of the powers of `scale` t + `shift` in each Lagrange polynomial on the Gauss points, point by point. */
export function lagrangePowers(count: number, scale: number, shift: number): number[][] {
  const nodes = Array.from(gaussRule(count).points, (t) => scale * t + shift);
  return nodes.map((own) =>
    nodes
      .filter((node) => node !== own)
      .reduce(
        (powers, node) =>
          powers.concat(0).map((factor, degree) => ((powers[degree - 1] ?? 0) - node * factor) / (own - node)),
        [1],
      ),
  );
}
