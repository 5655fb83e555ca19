import { LRUCache } from "lru-cache";
import { bandedMap, type LinearMap } from "../../../numerics/kernels/linear-map.ts";
import { forEachPair, type PlanAxis, Product, padded } from "../plan/plan.ts";
import { buildRule, type Cell, type Rule } from "./rule.ts";

type Pair = [number, number];

function pairsOf(axis: PlanAxis): Pair[] {
  const pairs: Pair[] = [];
  forEachPair(axis, (_, i, j) => pairs.push([i, j]));
  return pairs;
}

/** Tables for the pairs (i, j) with i ≤ j. Both have the same blocks of rows. */
export interface MirroredTables {
  /** From samples for the values, the slopes and the sum, interleaved. */
  even: LinearMap;
  /** From samples for the difference. */
  odd: LinearMap;
  /** For each row, the numbers of (i, j), which is even + odd, and of (j, i), which is even - odd. */
  targets: Int32Array;
}

/** The one-dimensional tables of a rule: what each sample adds to the integral of each pair of functions. */
export class Tables {
  readonly axis: PlanAxis;
  readonly points: Float64Array;
  /** For each function, the range of samples that it needs. */
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly #rule: Rule;
  readonly #integrals: Float64Array[] = [];
  readonly #maps = new Map<string, LinearMap>();
  #mirrored?: MirroredTables;

  constructor(axis: PlanAxis, cells: Cell[]) {
    const rule = buildRule(axis, cells);
    this.axis = axis;
    this.points = rule.points;
    this.#rule = rule;
    this.from = new Int32Array(axis.size).map((_, index) => rule.firstSample[axis.support[2 * index]]);
    this.to = new Int32Array(axis.size).map((_, index) => {
      const last = axis.support[2 * index + 1] - 1;
      return rule.firstSample[last] + rule.moments[last].length / (2 * axis.degree + 1);
    });
  }

  /** One function's table, by [neighbour][sample from `from`][product]. */
  integrals(index: number): Float64Array {
    this.#integrals[index] ??= this.#integrate(index);
    return this.#integrals[index];
  }

  /** From samples to the integrals against each function. With `rows` above their count, the rest are zero. */
  loads(rows: number): LinearMap {
    const { size, neighbours } = this.axis;
    return this.#map(`loads ${rows}`, rows, 1, {
      functionsOf: (row) => [Math.min(row, size - 1), Math.min(row, size - 1)],
      entry: (row, sample) => {
        // The neighbours add up to one.
        let sum = 0;
        if (row >= size) return sum;
        for (let other = neighbours[2 * row]; other < neighbours[2 * row + 1]; other++) {
          sum += this.#entry(row, other, sample, Product.values);
        }
        return sum;
      },
    });
  }

  /** From samples to the product of values of every overlapping pair. */
  pairs(): LinearMap {
    return this.#maps.get("pairs") ?? this.#pairMap("pairs", pairsOf(this.axis), [Product.values]);
  }

  /** Pairs come in mirror images, whose products are equal or opposite, so half of them need no sums of their own. */
  mirrored(): MirroredTables {
    if (this.#mirrored) return this.#mirrored;
    const { neighbours, firstPair } = this.axis;
    const pairs = pairsOf(this.axis).filter(([i, j]) => i <= j);
    const numberOf = (i: number, j: number): number => firstPair[i] + j - neighbours[2 * i];
    this.#mirrored = {
      even: this.#pairMap("even", pairs, [Product.values, Product.slopes, Product.sum]),
      odd: this.#pairMap("odd", pairs, [Product.difference]),
      targets: Int32Array.from(pairs.flatMap(([i, j]) => [numberOf(i, j), numberOf(j, i)])),
    };
    return this.#mirrored;
  }

  /** From samples of one product to a line of the stencil. See `lineEntry`. */
  line(product: number): LinearMap {
    const { size, degree } = this.axis;
    const evenOf = (row: number): number => 2 * Math.floor(row / (2 * (degree + 1)));
    return this.#map(`line ${product}`, lineLength(this.axis), 1, {
      functionsOf: (row) => [evenOf(row), Math.min(evenOf(row) + 1, size - 1)],
      entry: (row, sample) => {
        const [index, step] = [evenOf(row) + (row % 2), (row >> 1) % (degree + 1)];
        return index < size ? this.#entry(index, index + step, sample, product) * (step === 0 ? 0.5 : 1) : 0;
      },
    });
  }

  #pairMap(name: string, pairs: Pair[], products: number[]): LinearMap {
    const count = products.length;
    return this.#map(name, pairs.length, count, {
      functionsOf: (row) => [pairs[row][0], pairs[row][0]],
      entry: (row, column) =>
        this.#entry(pairs[row][0], pairs[row][1], Math.floor(column / count), products[column % count]),
    });
  }

  #map(name: string, rows: number, perSample: number, source: MapSource): LinearMap {
    const map =
      this.#maps.get(name) ??
      bandedMap({
        rows,
        columns: perSample * this.points.length,
        from: (row) => perSample * this.from[source.functionsOf(row)[0]],
        to: (row) => perSample * this.to[source.functionsOf(row)[1]],
        entry: source.entry,
      });
    this.#maps.set(name, map);
    return map;
  }

  #entry(index: number, other: number, sample: number, product: number): number {
    const { neighbours } = this.axis;
    const from = this.from[index];
    const to = this.to[index];
    if (other >= neighbours[2 * index + 1] || sample < from || sample >= to) return 0;
    return this.integrals(index)[4 * ((other - neighbours[2 * index]) * (to - from) + sample - from) + product];
  }

  #integrate(index: number): Float64Array {
    const { degree, support, neighbours, firstFunction, products } = this.axis;
    const [order, terms, samples] = [degree + 1, 2 * degree + 1, this.to[index] - this.from[index]];
    const table = new Float64Array(4 * samples * (neighbours[2 * index + 1] - neighbours[2 * index]));
    for (let element = support[2 * index]; element < support[2 * index + 1]; element++) {
      const moments = this.#rule.moments[element];
      const first = firstFunction[element];
      for (let other = 0; other < order; other++) {
        const row =
          (first + other - neighbours[2 * index]) * samples + this.#rule.firstSample[element] - this.from[index];
        for (let product = 0; product < 4; product++) {
          const start = (((4 * element + product) * order + index - first) * order + other) * terms;
          for (let at = 0, to = 4 * row + product; at < moments.length; at += terms, to += 4) {
            let sum = 0;
            for (let k = 0; k < terms; k++) sum += products[start + k] * moments[at + k];
            table[to] += sum;
          }
        }
      }
    }
    return table;
  }
}

interface MapSource {
  /** The first and last function whose samples a row needs. */
  functionsOf(row: number): [number, number];
  entry(row: number, column: number): number;
}

/** Numbers in a line of the stencil: each function along u with itself and the `degree` functions after it. */
export const lineLength = ({ size, degree }: PlanAxis): number => padded(size) * (degree + 1);

/** Where a function's coupling to the one `step` further lies in a line. Two functions at a time fill the SIMD lanes. */
export const lineEntry = ({ degree }: PlanAxis, index: number, step: number): number =>
  (index & ~1) * (degree + 1) + 2 * step + (index & 1);

/** A thread keeps the tables that it used last, up to this many basis functions. Members mostly choose the same rules. */
const kept = new LRUCache<string, Tables>({ maxSize: 6000, sizeCalculation: ({ axis }) => axis.size });
const axisNumbers = new WeakMap<PlanAxis, number>();
let axesSeen = 0;

/** The tables of a rule, shared by all patches and models that use the same axis of the same plan. */
export function tablesFor(axis: PlanAxis, cells: Cell[]): Tables {
  if (!axisNumbers.has(axis)) axisNumbers.set(axis, axesSeen++);
  const key = `${axisNumbers.get(axis)}: ${cells.map(({ elements, samples, parts, cuts }) => [elements, samples, parts, cuts]).join(";")}`;
  const tables = kept.get(key) ?? new Tables(axis, cells);
  kept.set(key, tables);
  return tables;
}
