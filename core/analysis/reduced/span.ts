import { addressOf, type Kernels } from "../../numerics/kernels/kernels.ts";
import type { Machine } from "../../numerics/kernels/linear-map.ts";
import type { Part } from "./signature.ts";

/** The samples of one part of some cases, its anchors, by which other cases' are interpolated. */
export interface Span {
  /** Each term's key, and where its samples start. */
  terms: [key: number, start: number][];
  /** Each sample is multiplied by its own. */
  scales: Float64Array;
  /** Of a positive part: the least and the greatest that each scaled sample may be. */
  bounds?: [Float64Array, Float64Array];
  /** Orthonormal rows. */
  basis: Float64Array;
  /** Anchor k's samples in that basis: k + 1 numbers, one anchor after another. */
  triangle: number[];
  /** Their places in the model's list. */
  anchors: number[];
}

/** Samples of these parts are positive, and each must be met. The others count as a whole. */
export const isPositive = (part: Part): boolean => part === "matrix" || part === "volume";

/** A sample that is this small beside its usual size is held to that size, since it may be zero. */
const LEAST_SAMPLE = 1e-4;
/** The worst sample may be this many times as far out as their mean. */
const WORST_TO_MEAN = 6;

/** How far `samples` are from a span, given what is left of them: about the relative error that interpolation makes. */
export function misfitOf(part: Part, samples: Float64Array, residual: Float64Array): number {
  let [squares, worst, size, largest] = [0, 0, 0, 0];
  if (isPositive(part)) {
    for (let at = 0; at < samples.length; at++) {
      const share = residual[at] / (Math.abs(samples[at]) + LEAST_SAMPLE);
      squares += share * share;
      if (share * share > worst) worst = share * share;
    }
    [size, largest] = [samples.length, 1];
  } else {
    for (let at = 0; at < samples.length; at++) {
      const [left, own] = [residual[at] * residual[at], samples[at] * samples[at]];
      squares += left;
      size += own;
      if (left > worst) worst = left;
      if (own > largest) largest = own;
    }
  }
  return squares === 0 ? 0 : Math.max(Math.sqrt(squares / size), Math.sqrt(worst / largest) / WORST_TO_MEAN);
}

/** Takes from `residual` its part along a unit vector, and returns that part's length. */
export function removeAlong(kernels: Kernels, residual: Float64Array, unit: number): number {
  const along = kernels.dot(residual.length, addressOf(residual), unit);
  kernels.combine(residual.length, addressOf(residual), addressOf(residual), -along, unit);
  return along;
}

/** A span where the kernels can reach it. */
export class Interpolator {
  /** To be filled, term by term. */
  readonly samples: Float64Array;
  /** After `fit`, each anchor's share. */
  readonly shares: Float64Array;
  readonly starts: Map<number, number>;
  readonly #kernels: Kernels;
  readonly #part: Part;
  readonly #bounds: Span["bounds"];
  readonly #triangle: number[];
  readonly #scales: Float64Array;
  readonly #basis: Float64Array;
  readonly #residual: Float64Array;

  constructor({ kernels, scratch }: Machine, part: Part, { terms, scales, bounds, basis, triangle, anchors }: Span) {
    this.#bounds = bounds;
    this.#kernels = kernels;
    this.#part = part;
    this.#triangle = triangle;
    this.starts = new Map(terms);
    this.#scales = scratch.copyOf(scales);
    this.#basis = scratch.copyOf(basis);
    this.samples = scratch.take(scales.length);
    this.#residual = scratch.take(scales.length);
    this.shares = scratch.take(anchors.length);
  }

  /** By least squares. Returns the misfit, which is infinite beyond the bounds. */
  fit(): number {
    const [kernels, residual, triangle] = [this.#kernels, this.#residual, this.#triangle];
    const { samples, shares } = this;
    const { length } = samples;
    kernels.scale(length, addressOf(samples), addressOf(samples), addressOf(this.#scales));
    if (this.#bounds) {
      const [low, high] = this.#bounds;
      for (let at = 0; at < length; at++) if (!(samples[at] >= low[at] && samples[at] <= high[at])) return Infinity;
    }
    residual.set(samples);
    for (let row = 0; row < shares.length; row++)
      shares[row] = removeAlong(kernels, residual, addressOf(this.#basis, row * length));
    for (let anchor = shares.length - 1; anchor >= 0; anchor--) {
      const start = (anchor * (anchor + 1)) / 2;
      shares[anchor] /= triangle[start + anchor];
      for (let row = 0; row < anchor; row++) shares[row] -= triangle[start + row] * shares[anchor];
    }
    return misfitOf(this.#part, samples, residual);
  }
}
