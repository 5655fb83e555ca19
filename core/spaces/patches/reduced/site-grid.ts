import type { Points } from "../../../base/field.ts";
import type { SiteSet } from "../../sites.ts";
import { spreadDirections } from "../../sites.ts";
import type { ShapeSamples } from "../assembly/sampling.ts";

/** Some of the points of a patch's grids, as the sites of a body or of a face. */
export class GridSites implements SiteSet {
  readonly count: number;
  size = 0;
  readonly measures: Float64Array;
  readonly directions: Float64Array;
  storedDirections = new Float64Array();
  /** The shape that the arrays were last worked out for. */
  shape = -1;
  /** For each site, its grid and its place in it. */
  readonly #grids: Int32Array;
  readonly #places: Int32Array;
  /** The parameters' volume or area that a site stands for. */
  readonly #share: number;
  /** Those along a face; nothing for a body. */
  readonly #axes?: [number, number];
  /** In a body, each test function's derivatives by the parameters. */
  #slopes?: Float64Array;
  #samples: ShapeSamples[] = [];
  #points?: Points;
  #pointsAreCurrent = false;

  constructor(sites: [grid: number, place: number][], extent: number, axes?: [number, number]) {
    this.count = sites.length;
    this.#grids = Int32Array.from(sites, ([grid]) => grid);
    this.#places = Int32Array.from(sites, ([, place]) => place);
    this.#share = extent / sites.length;
    this.#axes = axes;
    this.measures = new Float64Array(this.count);
    this.directions = new Float64Array(3 * this.count);
  }

  /** The first shape must be the stored one. */
  follow(samples: ShapeSamples[], seed: number): void {
    const first = this.#samples.length === 0;
    this.#samples = samples;
    this.#pointsAreCurrent = false;
    if (this.#axes) this.#onFace(this.#axes);
    else this.#inBody(this.#slopes ?? this.#chooseSlopes(seed));
    if (!first) return;
    this.storedDirections = this.directions.slice();
    this.size = this.measures.reduce((sum, measure) => sum + measure, 0) ** (this.#axes ? 1 / 2 : 1 / 3);
  }

  points(): Points {
    this.#points ??= { x: this.measures.slice(), y: this.measures.slice(), z: this.measures.slice() };
    const { x, y, z } = this.#points;
    for (let site = 0; site < this.count && !this.#pointsAreCurrent; site++) {
      const all = this.#samples[this.#grids[site]].points();
      const place = this.#places[site];
      x[site] = all.x[place];
      y[site] = all.y[place];
      z[site] = all.z[place];
    }
    this.#pointsAreCurrent = true;
    return this.#points;
  }

  #chooseSlopes(seed: number): Float64Array {
    const wanted = spreadDirections(this.count, seed * this.count);
    const { count, tangents } = this.#samples[0];
    this.#slopes = wanted.map((_, at) => {
      const [site, axis] = [Math.floor(at / 3), at % 3];
      const along = (c: number): number => tangents[(3 * axis + c) * count + this.#places[site]] * wanted[3 * site + c];
      return along(0) + along(1) + along(2);
    });
    return this.#slopes;
  }

  #inBody(slopes: Float64Array): void {
    const { count, tangents: t } = this.#samples[0];
    const { measures, directions } = this;
    for (let site = 0, to = 0; site < this.count; site++, to += 3) {
      const at = this.#places[site];
      const ux = t[at];
      const uy = t[at + count];
      const uz = t[at + 2 * count];
      const vx = t[at + 3 * count];
      const vy = t[at + 4 * count];
      const vz = t[at + 5 * count];
      const wx = t[at + 6 * count];
      const wy = t[at + 7 * count];
      const wz = t[at + 8 * count];
      const ax = vy * wz - vz * wy;
      const ay = vz * wx - vx * wz;
      const az = vx * wy - vy * wx;
      const determinant = ux * ax + uy * ay + uz * az;
      const p = slopes[to] / determinant;
      const q = slopes[to + 1] / determinant;
      const r = slopes[to + 2] / determinant;
      measures[site] = this.#share * Math.abs(determinant);
      directions[to] = p * ax + q * (wy * uz - wz * uy) + r * (uy * vz - uz * vy);
      directions[to + 1] = p * ay + q * (wz * ux - wx * uz) + r * (uz * vx - ux * vz);
      directions[to + 2] = p * az + q * (wx * uy - wy * ux) + r * (ux * vy - uy * vx);
    }
  }

  #onFace(axes: [number, number]): void {
    const { measures, directions } = this;
    for (let site = 0, to = 0; site < this.count; site++, to += 3) {
      const { count, tangents: t } = this.#samples[this.#grids[site]];
      const a = this.#places[site] + 3 * axes[0] * count;
      const b = this.#places[site] + 3 * axes[1] * count;
      const x = t[a + count] * t[b + 2 * count] - t[a + 2 * count] * t[b + count];
      const y = t[a + 2 * count] * t[b] - t[a] * t[b + 2 * count];
      const z = t[a] * t[b + count] - t[a + count] * t[b];
      const area = Math.sqrt(x * x + y * y + z * z);
      const inverse = area > 0 ? 1 / area : 0;
      measures[site] = this.#share * area;
      directions[to] = x * inverse;
      directions[to + 1] = y * inverse;
      directions[to + 2] = z * inverse;
    }
  }
}
