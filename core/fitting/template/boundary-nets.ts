import { type BasisSamples, sampleBasis } from "../../geometry/splines/basis.ts";
import { basisCount, type KnotVector } from "../../geometry/splines/knots.ts";
import type { Surface } from "../../geometry/surfaces/types.ts";
import { gather, type QuadNet, scatter } from "./control-nets.ts";

/** Odd, so that a quad's middle is a sample. */
export const sampleCount = (axis: KnotVector, density = 1): number => 2 * density * basisCount(axis) + 1;

export const evenBasis = (axis: KnotVector, count: number): BasisSamples =>
  sampleBasis(
    axis,
    Array.from({ length: count }, (_, at) => at / (count - 1)),
  );

/** The same table with its values squared, which gives the diagonal of a Gram matrix. */
const squaredBasis = (basis: BasisSamples): BasisSamples => ({
  ...basis,
  values: basis.values.map((value) => value * value),
});

interface Sheet {
  ids: Int32Array;
  /** Control points along the first direction. */
  columns: number;
  bases: BasisSamples[];
  squares: BasisSamples[];
  /** The first of its samples. */
  start: number;
}

/** The volume's boundary, as an even grid of samples on each quad, joined into triangles. */
export class BoundaryMesh implements Surface {
  readonly vertices: Float64Array;
  readonly triangles: Int32Array;
  /** Each sample's share of the boundary, where all quads count alike. */
  readonly shares: Float64Array;
  readonly quadOf: Int32Array;
  readonly #sheets: Sheet[] = [];
  readonly #net: Float64Array;
  readonly #line: Float64Array;

  constructor(quads: QuadNet[], density = 1) {
    const triangles: number[] = [];
    const shares: number[] = [];
    const quadOf: number[] = [];
    for (const [quad, { axes, ids }] of quads.entries()) {
      const [columns, rows] = axes.map((axis) => sampleCount(axis, density));
      const bases = [evenBasis(axes[0], columns), evenBasis(axes[1], rows)];
      this.#sheets.push({
        ids,
        columns: basisCount(axes[0]),
        bases,
        squares: bases.map(squaredBasis),
        start: shares.length,
      });
      const share = (at: number, count: number): number => (at === 0 || at === count - 1 ? 0.5 : 1) / (count - 1);
      for (let j = 0; j < rows; j++) {
        for (let i = 0; i < columns; i++) {
          const at = shares.push((share(i, columns) * share(j, rows)) / quads.length) - 1;
          quadOf.push(quad);
          if (i > 0 && j > 0) triangles.push(at, at - 1, at - columns - 1, at, at - columns - 1, at - columns);
        }
      }
    }
    this.vertices = new Float64Array(3 * shares.length);
    this.triangles = new Int32Array(triangles);
    this.shares = new Float64Array(shares);
    this.quadOf = new Int32Array(quadOf);
    this.#net = new Float64Array(3 * quads.reduce((most, { ids }) => Math.max(most, ids.length), 0));
    this.#line = new Float64Array(this.#net.length);
  }

  /** Moves the samples to where these control points put them. */
  follow(points: Float64Array): this {
    const [net, line, samples] = [this.#net, this.#line, this.vertices];
    for (const { ids, columns, bases, start } of this.#sheets) {
      const { first, values, width } = bases[0];
      const across = bases[1];
      const row = 3 * columns;
      gather(points, ids, net);
      for (let j = 0, to = 3 * start; j < across.first.length; j++) {
        for (let i = 0; i < row; i++) {
          let sum = 0;
          for (let b = 0, at = across.first[j] * row + i; b < width; b++, at += row)
            sum += across.values[j * width + b] * net[at];
          line[i] = sum;
        }
        for (let i = 0; i < first.length; i++, to += 3) {
          let x = 0;
          let y = 0;
          let z = 0;
          for (let b = i * width, end = b + width, at = 3 * first[i]; b < end; b++, at += 3) {
            x += values[b] * line[at];
            y += values[b] * line[at + 1];
            z += values[b] * line[at + 2];
          }
          samples[to] = x;
          samples[to + 1] = y;
          samples[to + 2] = z;
        }
      }
    }
    return this;
  }

  /** The transpose of `follow`: adds triples at the samples to the control points, by the basis or by its square. */
  pullBack(triples: Float64Array, points: Float64Array, table: "bases" | "squares" = "bases"): void {
    const [net, line] = [this.#net, this.#line];
    for (const sheet of this.#sheets) {
      const { first, values, width } = sheet[table][0];
      const across = sheet[table][1];
      const row = 3 * sheet.columns;
      net.fill(0, 0, 3 * sheet.ids.length);
      line.fill(0, 0, row);
      for (let j = 0, from = 3 * sheet.start; j < across.first.length; j++) {
        for (let i = 0; i < first.length; i++, from += 3) {
          const x = triples[from];
          const y = triples[from + 1];
          const z = triples[from + 2];
          for (let b = i * width, end = b + width, at = 3 * first[i]; b < end; b++, at += 3) {
            line[at] += values[b] * x;
            line[at + 1] += values[b] * y;
            line[at + 2] += values[b] * z;
          }
        }
        for (let i = 0; i < row; i++) {
          const sum = line[i];
          line[i] = 0;
          for (let b = 0, at = across.first[j] * row + i; b < width; b++, at += row)
            net[at] += across.values[j * width + b] * sum;
        }
      }
      scatter(net, sheet.ids, points);
    }
  }
}
