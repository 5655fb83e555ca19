import type { Triple } from "../../base/triple.ts";

export type Vector = Triple<number>;

/** Vector `index` of an array that holds x, y, z of each. */
export const vectorAt = (xyz: Float64Array, index: number): Vector => [
  xyz[3 * index],
  xyz[3 * index + 1],
  xyz[3 * index + 2],
];

export const plus = (a: Vector, b: Vector): Vector => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scaled = (a: Vector, factor: number): Vector => [factor * a[0], factor * a[1], factor * a[2]];
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const norm = (a: Vector): number => Math.sqrt(dot(a, a));
export const distance = (a: Vector, b: Vector): number => norm(minus(a, b));

/** Not a number where either vector is zero. */
export const cosine = (a: Vector, b: Vector): number => dot(a, b) / (norm(a) * norm(b));

/** The distance between point `i` of `a` and point `j` of `b`, with no vector built. */
export function distanceAt(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const x = a[3 * i] - b[3 * j];
  const y = a[3 * i + 1] - b[3 * j + 1];
  const z = a[3 * i + 2] - b[3 * j + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

export const formatNumber = (value: number, digits: number): string => String(Number(value.toPrecision(digits)));

/** Coordinates that are rounding noise beside the largest read as 0. */
export function formatVector(a: Vector): string {
  const noise = 1e-12 * norm(a);
  return `(${a.map((x) => formatNumber(Math.abs(x) < noise ? 0 : x, 6)).join(", ")})`;
}

export const percent = (share: number): string => `${formatNumber(100 * share, 2)}%`;
