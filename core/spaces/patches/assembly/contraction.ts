import type { Triple } from "../../../base/triple.ts";
import type { Address } from "../../../numerics/kernels/address.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { type LinearMap, type Machine, placeMap } from "../../../numerics/kernels/linear-map.ts";
import { Product } from "../plan/plan.ts";
import { type Grid, planesPerBatch, sliceGrid } from "./sampling.ts";
import { lineLength, type Tables } from "./tables.ts";

/** A patch's tensor coefficient, and how to integrate it. */
export interface StiffnessForm {
  tables: Triple<Tables>;
  /** Whether a seventh component multiplies the functions' own values. */
  mass?: boolean;
  /** In place of a symmetric tensor's, by their product along v. Each product needs one at least. */
  terms?: Term[][];
  /** The components uu, vv, ww, uv, uw and vw. */
  sample(grid: Grid): Float64Array;
  /** Where planes across w can only be sampled so many at a time. */
  planesTogether?: number;
}

/** One of nine terms: a factor, a component of C, and the `Product` that it takes along u and along w. */
export interface Term {
  factor: number;
  component: number;
  u: number;
  w: number;
}

/**
 * The terms by their product along v. Those that share it are added up before the last and costliest step. The two mixed
 * terms of a component are taken together, as half the product of sums less half the product of differences.
 */
const TERMS: Term[][] = [[], [], [], []];
function addTerm(factor: number, a: number, b: number, product: number): void {
  const [u, v, w] = [0, 1, 2].map((direction) => (direction === a || direction === b ? product : Product.values));
  TERMS[v].push({ factor, component: a === b ? a : 2 + a + b, u, w });
}
for (let a = 0; a < 3; a++) {
  addTerm(1, a, a, Product.slopes);
  for (let b = a + 1; b < 3; b++) {
    addTerm(0.5, a, b, Product.sum);
    addTerm(-0.5, a, b, Product.difference);
  }
}

const MASS_TERM: Term = { factor: 1, component: 6, u: Product.values, w: Product.values };
const TERMS_WITH_MASS = TERMS.map((terms, product) => (product === Product.values ? [...terms, MASS_TERM] : terms));

/** Numbers that wait for their mirror image at a time, so that they stay in cache. */
const HALF_BLOCK = 16_384;

/**
 * Makes a patch's stencil plane by plane, by contracting the samples along u, then w, then v. It holds only the
 * samples that the current plane needs, in scratch memory, so it lives no longer than the caller's frame.
 */
export class Contraction {
  readonly #machine: Machine;
  readonly #form: StiffnessForm;
  readonly #terms: Term[][];
  readonly #grid: Grid;
  readonly #line: number;
  readonly #alongU: LinearMap[];
  /** The mirrored tables along v, and room for the two halves of some rows. */
  readonly #even: LinearMap;
  readonly #odd: LinearMap;
  readonly #targets: Address;
  readonly #halfRows: number;
  readonly #halves: Address[];
  /** Planes of samples that the ring holds. */
  readonly #slots: number;
  /** Contracted along u: for each product along v, by [v sample][w sample modulo slots][term][line]. */
  readonly #rings: Address[];
  /** Contracted along u and w: for each neighbour, [v sample][even product][line] and then [v sample][line]. */
  readonly #sums: Address;
  readonly #weights: Float64Array;
  readonly #batchPlanes: number;
  readonly #batch: Float64Array;
  #batchStart = -1;
  #nextSample = 0;

  constructor(machine: Machine, form: StiffnessForm) {
    const { scratch } = machine;
    const [u, v, w] = form.tables;
    this.#machine = machine;
    this.#form = form;
    this.#terms = form.terms ?? (form.mass ? TERMS_WITH_MASS : TERMS);
    this.#grid = [u.points, v.points, w.points];
    this.#line = lineLength(u.axis);
    this.#alongU = [0, 1, 2, 3].map((product) => placeMap(scratch, u.line(product)));
    const { even, odd, targets } = v.mirrored();
    this.#even = placeMap(scratch, even);
    this.#odd = placeMap(scratch, odd);
    this.#targets = scratch.placeIntegers(targets);
    this.#halfRows = Math.min(even.rows, Math.max(24, 4 * Math.floor(HALF_BLOCK / 4 / this.#line)));
    this.#halves = [0, 1].map(() => addressOf(scratch.take(this.#halfRows * this.#line)));
    this.#slots = w.to.reduce((most, to, index) => Math.max(most, to - w.from[index]), 0);
    const [lines, neighbours] = [v.points.length * this.#line, 2 * w.axis.degree + 1];
    this.#rings = this.#terms.map((terms) => addressOf(scratch.take(lines * this.#slots * terms.length)));
    this.#sums = addressOf(scratch.take(neighbours * 4 * lines));
    this.#weights = scratch.take(neighbours * 5 * this.#slots);
    this.#batchPlanes = Math.min(w.points.length, form.planesTogether ?? planesPerBatch(this.#grid, 2));
    this.#batch = scratch.take((form.mass ? 7 : 6) * this.#batchPlanes * u.points.length * v.points.length);
  }

  /** Moves on to a later plane. */
  advanceTo(plane: number): void {
    const w = this.#form.tables[2];
    for (let sample = Math.max(this.#nextSample, w.from[plane]); sample < w.to[plane]; sample++)
      this.#contractU(sample);
    this.#nextSample = w.to[plane];
    for (let product = 0; product < 4; product++) this.#contractW(plane, product);
  }

  /** Writes the block that couples the current plane to its `neighbour`-th neighbour, by [pair along v][line]. */
  writeBlock(neighbour: number, target: Address): void {
    const { kernels } = this.#machine;
    const [line, countV] = [this.#line, this.#grid[1].length];
    const evenSums = this.#sums + 32 * neighbour * countV * line;
    const oddSums = evenSums + 24 * countV * line;
    const [even, odd] = this.#halves;
    for (const { row, rows, column, columns, offset } of this.#odd.blocks) {
      for (let done = 0; done < rows; done += this.#halfRows) {
        const count = Math.min(this.#halfRows, rows - done);
        const evenTable = addressOf(this.#even.entries, 3 * offset + done);
        const oddTable = addressOf(this.#odd.entries, offset + done);
        kernels.multiply(
          count,
          line,
          3 * columns,
          evenTable,
          1,
          rows,
          evenSums + 24 * column * line,
          line,
          even,
          line,
          false,
        );
        kernels.multiply(count, line, columns, oddTable, 1, rows, oddSums + 8 * column * line, line, odd, line, false);
        kernels.mirror(count, line, even, odd, this.#targets + 8 * (row + done), target);
      }
    }
  }

  #contractU(sample: number): void {
    const { kernels, scratch } = this.#machine;
    const [countU, countV, countW] = this.#grid.map((points) => points.length);
    const start = sample - (sample % this.#batchPlanes);
    const planes = Math.min(this.#batchPlanes, countW - start);
    if (start !== this.#batchStart) {
      scratch.frame(() => this.#batch.set(this.#form.sample(sliceGrid(this.#grid, 2, start, start + planes))));
      this.#batchStart = start;
    }
    this.#terms.forEach((terms, product) => {
      const stride = this.#slots * terms.length * this.#line;
      terms.forEach(({ component, u }, term) => {
        const source = addressOf(this.#batch, (component * planes + sample - start) * countU * countV);
        const target = this.#rings[product] + 8 * ((sample % this.#slots) * terms.length + term) * this.#line;
        const { blocks, entries } = this.#alongU[u];
        for (const { row, rows, column, columns, offset } of blocks) {
          const [from, table, to] = [source + 8 * column, addressOf(entries, offset), target + 8 * row];
          kernels.multiply(countV, rows, columns, from, countU, 1, table, rows, to, stride, false);
        }
      });
    });
  }

  #contractW(plane: number, product: number): void {
    const { kernels } = this.#machine;
    const w = this.#form.tables[2];
    const [terms, line, slots, weights] = [this.#terms[product], this.#line, this.#slots, this.#weights];
    const integrals = w.integrals(plane);
    for (let row = 0, at = 0; row < integrals.length; row += 4) {
      for (let term = 0; term < terms.length; term++)
        weights[at++] = terms[term].factor * integrals[row + terms[term].w];
    }
    const samples = w.to[plane] - w.from[plane];
    const neighbours = integrals.length / (4 * samples);
    const depth = samples * terms.length;
    const firstSlot = w.from[plane] % slots;
    const beforeWrap = Math.min(samples, slots - firstSlot) * terms.length;
    const countV = this.#grid[1].length;
    const [table, stride] = [addressOf(weights), 4 * countV * line];
    for (let sample = 0; sample < countV; sample++) {
      const ring = this.#rings[product] + 8 * sample * slots * terms.length * line;
      const from = ring + 8 * firstSlot * terms.length * line;
      const to = this.#sums + 8 * (product === Product.difference ? 3 * countV + sample : 3 * sample + product) * line;
      kernels.multiply(neighbours, line, beforeWrap, table, depth, 1, from, line, to, stride, false);
      if (beforeWrap === depth) continue;
      kernels.multiply(
        neighbours,
        line,
        depth - beforeWrap,
        table + 8 * beforeWrap,
        depth,
        1,
        ring,
        line,
        to,
        stride,
        true,
      );
    }
  }
}
