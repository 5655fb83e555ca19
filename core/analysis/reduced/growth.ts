import { addressOf } from "../../numerics/kernels/kernels.ts";
import type { Machine } from "../../numerics/kernels/linear-map.ts";
import type { Terms } from "./sampling.ts";
import type { ByPart, Part } from "./signature.ts";
import { isPositive, misfitOf, removeAlong, type Span } from "./span.ts";

/** Volumes are reported themselves, and are simple. */
const TIGHTER: ByPart<number> = { matrix: 1, load: 1, lift: 4, volume: 4 };
/** A case's material or shape may lie this factor beyond all the candidates'. */
const BEYOND = 1.5;

/** One part of all the candidates, and the span of those chosen so far. */
export class Growth {
  readonly misfits: number[];
  /** Each candidate's, scaled. */
  readonly samples: Float64Array[];
  readonly #machine: Machine;
  readonly #part: Part;
  readonly #span: Span;
  readonly #residuals: Float64Array[];
  readonly #units: Float64Array[] = [];

  constructor(machine: Machine, part: Part, cases: Terms[]) {
    const starts = new Map<number, number>();
    let length = 0;
    for (const { keys, counts } of cases) {
      for (const [term, key] of keys.entries()) {
        if (starts.has(key)) continue;
        starts.set(key, length);
        length += counts[term];
      }
    }
    this.#machine = machine;
    this.#part = part;
    this.samples = cases.map(({ keys, counts, samples: own }) => {
      const samples = machine.scratch.take(length).fill(0);
      for (let term = 0, from = 0; term < keys.length; from += counts[term++])
        samples.set(own.subarray(from, from + counts[term]), starts.get(keys[term]));
      return samples;
    });
    const scales = machine.scratch.copyOf(scalesOf(part, this.samples, length));
    for (const samples of this.samples)
      machine.kernels.scale(length, addressOf(samples), addressOf(samples), addressOf(scales));
    this.#residuals = this.samples.map((samples) => machine.scratch.copyOf(samples));
    this.#span = { terms: [...starts], scales: scales.slice(), basis: new Float64Array(), triangle: [], anchors: [] };
    this.misfits = this.samples.map((samples) => TIGHTER[part] * misfitOf(part, samples, samples));
  }

  add(index: number, anchor: number): void {
    const { kernels, scratch } = this.#machine;
    const unit = scratch.copyOf(this.#residuals[index]);
    // Once more, since rounding has left a little of the others in it.
    for (const other of this.#units) removeAlong(kernels, unit, addressOf(other));
    const length = Math.sqrt(kernels.dot(unit.length, addressOf(unit), addressOf(unit)));
    for (let at = 0; at < unit.length; at++) unit[at] /= length;
    this.#units.push(unit);
    for (const other of this.#units)
      this.#span.triangle.push(kernels.dot(unit.length, addressOf(other), addressOf(this.samples[index])));
    this.#span.anchors.push(anchor);
    this.#residuals.forEach((residual, at) => {
      removeAlong(kernels, residual, addressOf(unit));
      this.misfits[at] = TIGHTER[this.#part] * misfitOf(this.#part, this.samples[at], residual);
    });
  }

  finished(): Span {
    const { length } = this.#span.scales;
    const basis = new Float64Array(this.#units.length * length);
    for (const [row, unit] of this.#units.entries()) basis.set(unit, row * length);
    return { ...this.#span, basis, ...(isPositive(this.#part) && { bounds: boundsOf(this.samples) }) };
  }
}

function boundsOf(cases: Float64Array[]): [Float64Array, Float64Array] {
  const [low, high] = [cases[0].slice().fill(Infinity), cases[0].slice().fill(0)];
  for (const samples of cases) {
    for (let at = 0; at < samples.length; at++) {
      low[at] = Math.min(low[at], samples[at] / BEYOND);
      high[at] = Math.max(high[at], samples[at] * BEYOND);
    }
  }
  return [low, high];
}

/** Brings samples near 1. A positive one goes by its own typical size, which no outlier should set. */
function scalesOf(part: Part, cases: Float64Array[], length: number): Float64Array {
  const scales = new Float64Array(length);
  if (!isPositive(part)) {
    let largest = 0;
    for (const samples of cases) for (let at = 0; at < length; at++) largest = Math.max(largest, Math.abs(samples[at]));
    return scales.fill(1 / (largest || 1));
  }
  const [a, b, c] = cases;
  return scales.map((_, at) => {
    const median = Math.max(Math.min(a[at], b[at]), Math.min(Math.max(a[at], b[at]), c[at]));
    return 1 / (median > 0 ? median : (cases.find((samples) => samples[at] > 0)?.[at] ?? 1));
  });
}
