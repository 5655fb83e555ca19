import type { Triple } from "../../base/triple.ts";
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
  /** Where it may be cut: at a tolerance `ROUGHER` times as wide, before what the tests add, and at its end. */
  cuts: Triple<number>;
  /** The largest error that it leaves in each test, before they add to it. */
  errors: number[];
}

/** A field's largest error is about this many times its mean one, and one that is not a snapshot fares worse again. */
const PEAK_TO_MEAN = 20;
const ROUGHER = 5;
/** Rounding in the snapshots' products hides a mode this far below the first. */
const NOISE = 1e-13;

/** Proper orthogonal decomposition: as few fields as the tolerance allows, and how many a rougher one would. */
function principalFields(
  { kernels, scratch }: Machine,
  snapshots: Float64Array[],
  tolerance: number,
): [Float64Array[], number] {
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
  return [fields, modesFor(ROUGHER * tolerance).length];
}

export function basisOf(machine: Machine, { snapshots, tests, tolerance }: BasisRequest): Basis {
  const [fields, rough] = principalFields(machine, snapshots, tolerance);
  const rests = tests.map((test) => machine.scratch.copyOf(test));
  // Twice, since the least of the fields are not quite orthogonal.
  for (const rest of rests)
    for (const field of [...fields, ...fields]) removeAlong(machine.kernels, rest, addressOf(field));
  const all = [...fields, ...principalFields(machine, rests, tolerance)[0]];
  return {
    fields: all.map((field) => field.slice()),
    cuts: [rough, fields.length, all.length],
    errors: rests.map(largestOf),
  };
}
