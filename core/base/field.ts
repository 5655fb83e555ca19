import type { Expression } from "./expression/tree.ts";

/** A number, or an expression in x, y, z and the problem's parameters. */
export type Formula = number | string;

/** Coordinates of a batch of points, an array a coordinate. */
export interface Points {
  x: Float64Array;
  y: Float64Array;
  z: Float64Array;
  /** The values there of the `state` of the field that is evaluated. */
  state?: Float64Array;
}

/** A scalar function of position: what a physics hands to a space. */
export interface Field {
  /** The value, where it depends on nothing. */
  constant?: number;
  /** False where it may jump or kink, so that no polynomial should stand in for it. */
  smooth: boolean;
  /** The tests in x, y and z across which it may jump. */
  switches?: Expression[];
  /** The coefficients of a scalar solution in the same space, where the field depends on one. */
  state?: Float64Array;
  /** Where `evaluate` refuses some values, the same field without that check: for points on or past the boundary. */
  unchecked?: Field;
  /** Fills all of `out`, which is as long as the coordinate arrays. */
  evaluate(points: Points, out: Float64Array): void;
}

export const constantField = (constant: number): Field => ({
  constant,
  smooth: true,
  evaluate: (_, out) => void out.fill(constant),
});

export const ZERO = constantField(0);
export const ONE = constantField(1);

export const unchecked = (field: Field): Field => field.unchecked ?? field;

/** The values of a scalar solution. Its slopes may jump between elements. */
export const stateField = (state: Float64Array): Field => ({
  smooth: false,
  state,
  evaluate: (points, out) => out.set(points.state as Float64Array),
});

/** A function of two fields' values. Where both have a state, it is the same one. */
export function combined(a: Field, b: Field, combine: (a: number, b: number) => number): Field {
  if (a.constant !== undefined && b.constant !== undefined) return constantField(combine(a.constant, b.constant));
  const evaluate = (points: Points, out: Float64Array): void => {
    const firsts = new Float64Array(out.length);
    a.evaluate(points, firsts);
    b.evaluate(points, out);
    for (let at = 0; at < out.length; at++) out[at] = combine(firsts[at], out[at]);
  };
  const plain = (a.unchecked || b.unchecked) && combined(unchecked(a), unchecked(b), combine);
  const switches = (a.switches || b.switches) && [...(a.switches ?? []), ...(b.switches ?? [])];
  return { smooth: a.smooth && b.smooth, switches, state: a.state ?? b.state, unchecked: plain, evaluate };
}

export const productOf = (a: Field, b: Field): Field =>
  a.constant === 1 ? b : b.constant === 1 ? a : combined(a, b, (first, second) => first * second);

export const sumOf = (a: Field, b: Field): Field =>
  a.constant === 0 ? b : b.constant === 0 ? a : combined(a, b, (first, second) => first + second);

export const scaledField = (factor: number, field: Field): Field => productOf(constantField(factor), field);
