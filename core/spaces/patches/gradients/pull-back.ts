import { type BasisSamples, sampleBasis } from "../../../geometry/splines/basis.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { bandedMap, contract, type LinearMap, type Machine, placeMap } from "../../../numerics/kernels/linear-map.ts";
import { type Grid, type Shape, sampleSlopes, sampleValues } from "../assembly/sampling.ts";

/**
 * The derivatives of a sum over samples by what the shape is at each: twelve arrays, for ∂u, ∂v and ∂w of x, y and z,
 * and then for x, y and z themselves.
 */
export type SampleDerivatives = Float64Array;

export const DERIVATIVES = 12;

/** From samples to the functions of one direction. A function with no sample gets one entry, which is zero. */
function transposedMap(
  { scratch }: Machine,
  rows: number,
  { first, width }: BasisSamples,
  entries: Float64Array,
): LinearMap {
  const before = (row: number): number => first.filter((start) => start < row).length;
  const from = (row: number): number => Math.min(first.length - 1, before(row - width + 1));
  const entry = (row: number, sample: number): number => {
    const local = row - first[sample];
    return local >= 0 && local < width ? entries[sample * width + local] : 0;
  };
  const to = (row: number): number => Math.max(from(row) + 1, before(row + 1));
  return placeMap(scratch, bandedMap({ rows, columns: first.length, from, to, entry }));
}

/** Turns derivatives by the shape into those by its numerator, of which the control points are the coefficients. */
function undoDivision(
  machine: Machine,
  weights: NonNullable<Shape["weights"]>,
  grid: Grid,
  derivatives: SampleDerivatives,
): void {
  const [values, slopes] = [sampleValues(machine, weights, grid), sampleSlopes(machine, weights, grid)];
  const count = values.length;
  for (let at = 0; at < 3 * count; at++) {
    const sample = at % count;
    for (let direction = 0; direction < 3; direction++) {
      derivatives[3 * direction * count + at] /= values[sample];
      derivatives[9 * count + at] -= derivatives[3 * direction * count + at] * slopes[direction * count + sample];
    }
    derivatives[9 * count + at] /= values[sample];
  }
}

/** The transpose of sampling a shape, on grids that differ only along w. It lives in the caller's scratch frame. */
export class PullBack {
  readonly #machine: Machine;
  readonly #shape: Shape;
  /** Along u and v, the maps of values and of slopes. */
  readonly #maps: LinearMap[][];

  constructor(machine: Machine, shape: Shape, grid: Grid) {
    const { axes, sizes } = shape.positions;
    this.#machine = machine;
    this.#shape = shape;
    this.#maps = [0, 1].map((direction) => {
      const basis = sampleBasis(axes[direction], grid[direction]);
      return [basis.values, basis.slopes].map((entries) => transposedMap(machine, sizes[direction], basis, entries));
    });
  }

  /** Adds to the x, y and z of each control point in `gradient`. `derivatives` are overwritten. */
  add(grid: Grid, derivatives: SampleDerivatives, gradient: Float64Array): void {
    const { kernels, scratch } = this.#machine;
    const { positions, weights } = this.#shape;
    if (weights) undoDivision(this.#machine, weights, grid, derivatives);
    const [[valuesU, slopesU], [valuesV, slopesV]] = this.#maps;
    const [countU, countV, planes] = grid.map((points) => points.length);
    const [sizeU, sizeV] = positions.sizes;
    const term = (index: number): number => addressOf(derivatives, 3 * index * countU * countV * planes);
    const lines = addressOf(scratch.take(3 * planes * sizeV * countU));
    const [plain, sloped] = [0, 1].map(() => scratch.take(3 * planes * sizeV * sizeU));
    const alongV = (map: LinearMap, index: number, add = false): void =>
      contract(kernels, map, term(index), lines, countU, 3 * planes, add);
    const alongU = (map: LinearMap, to: Float64Array, add = false): void =>
      contract(kernels, map, lines, addressOf(to), 1, 3 * planes * sizeV, add);
    alongV(valuesV, 0);
    alongU(slopesU, plain);
    alongV(slopesV, 1);
    alongV(valuesV, 3, true);
    alongU(valuesU, plain, true);
    alongV(valuesV, 2);
    alongU(valuesU, sloped);
    this.#addAlongW(sampleBasis(positions.axes[2], grid[2]), plain, sloped, gradient);
  }

  #addAlongW(
    { first, width, values, slopes }: BasisSamples,
    plain: Float64Array,
    sloped: Float64Array,
    gradient: Float64Array,
  ): void {
    const weights = this.#shape.weights?.coefficients;
    const length = plain.length / (3 * first.length);
    for (let slice = 0; slice < 3 * first.length; slice++) {
      const [coordinate, plane] = [Math.floor(slice / first.length), slice % first.length];
      for (let k = 0; k < width; k++) {
        const [value, slope] = [values[plane * width + k], slopes[plane * width + k]];
        for (let at = slice * length, point = (first[plane] + k) * length; at < (slice + 1) * length; at++, point++) {
          gradient[3 * point + coordinate] += (weights ? weights[point] : 1) * (value * plain[at] + slope * sloped[at]);
        }
      }
    }
  }
}
