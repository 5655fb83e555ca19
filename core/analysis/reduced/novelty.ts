import { seededRandom } from "../../base/random.ts";
import { addressOf } from "../../numerics/kernels/kernels.ts";
import type { Machine } from "../../numerics/kernels/linear-map.ts";
import type { ByPart } from "./signature.ts";
import type { Parameters } from "./sweep.ts";

/** A part's samples are added up with random signs to so many numbers, which keeps distances roughly. */
const SUMS = 48;
/** The square of the kernel's width, in usual squared distances. A wide one favours the rim of the sweep. */
const WIDTH = 8;
/** Keeps the factor's pivots positive. */
const NUGGET = 1e-9;

/** Cases with like solutions lie close: materials and shapes count by ratio, and loads by direction. */
function placesByCoefficients(samples: ByPart<Float64Array[]>): number[][] {
  const random = seededRandom(SUMS);
  const signs = Array.from({ length: 1009 }, () => (random() < 0.5 ? -1 : 1));
  const summed = (values: Float64Array, logarithms: boolean): number[] => {
    const sums = Array<number>(SUMS).fill(0);
    for (let at = 0; at < values.length; at++)
      sums[at % SUMS] += signs[at % signs.length] * (logarithms ? Math.log(Math.abs(values[at]) + 1e-12) : values[at]);
    const size = logarithms ? Math.sqrt(values.length) : Math.hypot(...sums);
    return sums.map((sum) => sum / (size || 1));
  };
  return samples.matrix.map((matrix, index) =>
    summed(matrix, true).concat(summed(samples.load[index], false), summed(samples.lift[index], false)),
  );
}

function placesByParameters(cases: Parameters[]): number[][] {
  const columns = Object.keys(cases[0]).map((name) => {
    const values = cases.map((parameters) => parameters[name]);
    const range = Math.max(...values) - Math.min(...values);
    return values.map((value) => value / (range || 1));
  });
  return cases.map((_, index) => columns.map((column) => column[index]));
}

/** The squared distances from one place to all, with the usual one at 1. */
function distancesAmong({ kernels, scratch }: Machine, given: number[][]): (from: number) => number[] {
  const [places, step] = [given.map((place) => scratch.copyOf(place)), scratch.take(given[0].length)];
  const between = (a: Float64Array, b: Float64Array): number => {
    kernels.combine(step.length, addressOf(step), addressOf(a), -1, addressOf(b));
    return kernels.dot(step.length, addressOf(step), addressOf(step));
  };
  const some = places.map((place, index) => between(place, places[(index + 1) % places.length]));
  const usual = Math.max(some.toSorted((a, b) => a - b)[some.length >> 1], 1e-6);
  return (from) => places.map((place) => between(place, places[from]) / usual);
}

/**
 * All cases, starting with `first`, and then each time the one at which a smooth function is least known from those
 * before: the pivots of a Gaussian kernel's Cholesky factor. Outliers come early.
 */
export function noveltyOrder(
  machine: Machine,
  samples: ByPart<Float64Array[]>,
  cases: Parameters[],
  first: number[],
): number[] {
  const views = [placesByCoefficients(samples), placesByParameters(cases)].map((own) => distancesAmong(machine, own));
  const unknown = cases.map(() => 1);
  const rows = cases.map(() => machine.scratch.take(cases.length));
  return cases.map((_, turn) => {
    const next = first[turn] ?? unknown.indexOf(Math.max(...unknown));
    const [pivot, [near, close]] = [Math.sqrt(unknown[next] + NUGGET), views.map((view) => view(next))];
    unknown[next] = -1;
    for (let index = 0; index < cases.length; index++) {
      if (unknown[index] < 0) continue;
      const explained = machine.kernels.dot(turn, addressOf(rows[index]), addressOf(rows[next]));
      rows[index][turn] = (Math.exp(-(near[index] + close[index]) / WIDTH) - explained) / pivot;
      unknown[index] = Math.max(0, unknown[index] - rows[index][turn] ** 2);
    }
    return next;
  });
}
