import { addressOf } from "../../numerics/kernels/kernels.ts";
import type { Machine } from "../../numerics/kernels/linear-map.ts";
import { generalizedModes } from "../../numerics/linear/eigen.ts";
import { largestOf } from "./snapshots.ts";
import { removeAlong } from "./span.ts";

export interface BasisRequest {
  /** Each on the scale of `accuracy`. */
  snapshots: Float64Array[];
  /** Others, which the basis is tried on. */
  tests: Float64Array[];
  /** For the largest error in a field. */
  tolerance: number;
}

export interface Basis {
  /** Orthonormal, the most important first. */
  fields: Float64Array[];
  /** How many of them would do for a tolerance `ROUGHER` times as wide. */
  roughModes: number;
  /** The largest error that it leaves in each test. */
  errors: number[];
}

/** A field's largest error is about this many times its mean one, and one that is not a snapshot fares worse again. */
const PEAK_TO_MEAN = 20;
const ROUGHER = 5;
/** Rounding in the snapshots' products hides a mode this far below the first. */
const NOISE = 1e-14;

/** The snapshots' principal components (proper orthogonal decomposition), as few as the tolerance allows. */
export function basisOf({ kernels, scratch }: Machine, { snapshots, tests, tolerance }: BasisRequest): Basis {
  const [size, { length }] = [snapshots.length, snapshots[0]];
  const rows = scratch.take(size * length);
  for (const [row, field] of snapshots.entries()) rows.set(field, row * length);
  const [gram, identity] = [new Float64Array(size * size), new Float64Array(size * size)];
  for (let row = 0; row < size; row++) {
    identity[row * size + row] = 1;
    for (let column = 0; column <= row; column++) {
      const product = kernels.dot(length, addressOf(rows, row * length), addressOf(rows, column * length));
      gram[row * size + column] = gram[column * size + row] = product;
    }
  }
  const { values, vectors } = generalizedModes(
    { size, halfWidth: size, entries: gram },
    { size, halfWidth: 0, entries: identity },
    0,
    size,
  );
  const rising = [...values.keys()].sort((a, b) => values[a] - values[b]);
  const modesFor = (error: number): number[] => {
    let dropped = 0;
    return rising.filter((mode) => {
      dropped += Math.max(0, values[mode]);
      return dropped > size * length * (error / PEAK_TO_MEAN) ** 2 && values[mode] > NOISE * values[rising[size - 1]];
    });
  };
  const shares = scratch.take(size);
  const fields = modesFor(tolerance)
    .reverse()
    .map((mode) => {
      const out = scratch.take(length);
      for (let row = 0; row < size; row++) shares[row] = vectors[mode * size + row] / Math.sqrt(values[mode]);
      kernels.multiply(
        1,
        length,
        size,
        addressOf(shares),
        size,
        1,
        addressOf(rows),
        length,
        addressOf(out),
        length,
        false,
      );
      return out;
    });
  const rest = scratch.take(length);
  const errors = tests.map((test) => {
    rest.set(test);
    for (const field of fields) removeAlong(kernels, rest, addressOf(field));
    return largestOf(rest);
  });
  return { fields: fields.map((field) => field.slice()), roughModes: modesFor(ROUGHER * tolerance).length, errors };
}
