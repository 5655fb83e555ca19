import { InputError } from "../../base/errors.ts";
import type { Expression } from "../../base/expression/tree.ts";
import { mapTriple } from "../../base/triple.ts";
import { type Box, boundingBox, padded } from "../primitives/box.ts";
import { distanceAt, vectorAt } from "../primitives/vector.ts";
import { atCorners, bendsOf, cross, isPlain, samplesOf } from "./crossing.ts";
import { areaOf, extentOf, middleOf, type Place, type Polygon, split } from "./polygon.ts";
import { boundsOver, isGentleWithin, type Term, Terms, valuesAt } from "./terms.ts";

/** A surface over two parameters, each within [0, 1]. */
export interface Chart {
  /** x, y and z of each place. */
  pointsAt(places: Place[]): Float64Array;
  /** Area in space for each area of the parameters. */
  densityAt(place: Place): number;
  /** Where the surface has kinks: the size of the cells that are not halved further. */
  finest?: number;
}

/** A part of a chart on which no test changes. */
export interface Cell {
  polygon: Polygon;
  /** "1" or "0" for each test. */
  outcome: string;
}

/** Coordinates are trusted to this share of the largest. */
const ROUNDING = 2e-14;
const FINEST = 1e-8;
/** The size down to which the border of a test that is not a number everywhere is followed. */
const FINEST_UNDEFINED = 1e-3;
const FIRST_SAG = 0.01;
/** The area between borders and their chords, as a share of a region's. The cuts make up for most of it. */
const DOUBT = 1e-3;
const ROUNDS = 4;
const MOST_HALVINGS = 200_000;

/** Cuts surfaces by tests: bounds over boxes rule out most cells, and the rest are halved until a border is plain. */
export class Cutter {
  readonly #terms = new Terms();
  readonly #tests: Term[];
  readonly #noise: number;
  #sag = FIRST_SAG;
  #halvings = 0;
  /** For each test, in space. */
  #areas: number[] = [];
  #doubts: number[] = [];

  /** `box` holds everything that will be cut. */
  constructor(tests: Expression[], box: Box, parameters?: Record<string, number>) {
    this.#tests = tests.map((test) => this.#terms.test(test, parameters));
    this.#noise = ROUNDING * Math.max(...[...box.low, ...box.high].map(Math.abs));
  }

  /** Runs `cutAll` again with shorter chords, until the area of every region is sure. */
  settle<T>(cutAll: () => T): T {
    let result: T | undefined;
    for (let round = 0; round < ROUNDS; round++) {
      [this.#areas, this.#doubts] = [this.#tests.map(() => 0), this.#tests.map(() => 0)];
      this.#halvings = 0;
      result = cutAll();
      const excess = Math.max(0, ...this.#doubts.map((doubt, at) => doubt && doubt / (DOUBT * this.#areas[at])));
      if (excess <= 1) break;
      this.#sag /= Math.min(8, 1.3 * Math.sqrt(excess));
    }
    return result as T;
  }

  /** The outcome all over a box, where bounds alone decide it. */
  outcomeIn(box: Box): string | undefined {
    const bounds = this.#tests.map(boundsOver(padded(box, this.#noise)));
    return bounds.every(([low, high]) => low === high) ? bounds.map(([low]) => low).join("") : undefined;
  }

  /** Counts an area that was not given to `cut` towards the regions that take it. */
  count(outcome: string, area: number): void {
    for (let test = 0; test < outcome.length; test++) if (outcome[test] === "1") this.#areas[test] += area;
  }

  /** The chart must be smooth on the polygon. */
  cut(chart: Chart, polygon: Polygon): Cell[] {
    const cells = this.#cut(chart, polygon, this.#tests);
    for (const cell of cells) this.count(cell.outcome, areaOf(cell.polygon) * chart.densityAt(middleOf(cell.polygon)));
    return cells;
  }

  #boxOf(points: Float64Array): Box {
    const { low, high } = boundingBox(points);
    const margins = mapTriple(low, (_, axis) => {
      const coordinates = points.filter((_, at) => at % 3 === axis);
      return Math.max(...bendsOf(coordinates)) / 2 + this.#noise;
    });
    return { low: mapTriple(low, (x, c) => x - margins[c]), high: mapTriple(high, (x, c) => x + margins[c]) };
  }

  #cut(chart: Chart, polygon: Polygon, given: Term[]): Cell[] {
    const points = chart.pointsAt(samplesOf(polygon));
    const bounds = boundsOver(this.#boxOf(points));
    const size = Math.max(...[0, 1].map((axis) => extentOf(polygon, axis)).map(([low, high]) => high - low));
    const last = size <= (chart.finest ?? FINEST);
    const middle = vectorAt(points, points.length / 3 - 1);
    const nearMiddle = boundsOver(padded({ low: middle, high: middle }, this.#noise));
    let tests = this.#terms.within(given, bounds);
    for (;;) {
      const open = tests.find(({ name }) => name !== "number");
      if (!open) return [{ polygon, outcome: tests.map(({ value }) => value).join("") }];
      const border = this.#terms.borderOf(open);
      if (!border && !last) break;
      if (!border) return [{ polygon, outcome: tests.map((test) => valuesAt(test, middle)[0]).join("") }];
      const [low, high] = nearMiddle(border.level);
      const noise = Number.isFinite(high - low) ? high - low : 0;
      const rounded = (value: number): number => (Math.abs(value) <= noise ? 0 : value);
      const values = valuesAt(border.level, points).map(rounded);
      const corners = atCorners(values);
      const undefinedHere = values.some(Number.isNaN);
      const resolved = undefinedHere
        ? size <= FINEST_UNDEFINED
        : isPlain(values, noise) && isGentleWithin(border.level, bounds);
      if (!resolved && !last) break;
      const settled = (sign: number): Term[] => tests.map((test) => border.settle(test, sign));
      if (!undefinedHere && Math.min(...corners) < 0 && Math.max(...corners) > 0) {
        const crossing = cross(polygon, corners, (at) => rounded(valuesAt(border.level, chart.pointsAt([at]))[0]));
        if (!last && !(crossing && crossing.sag <= this.#sag)) break;
        if (crossing) {
          const sides = crossing.parts.map((part, side) =>
            part.length ? this.#cut(chart, part, settled(2 * side - 1)) : [],
          );
          if (!chart.finest) this.#doubt(tests, settled(1), crossing.doubt * chart.densityAt(middleOf(polygon)));
          return joined(polygon, sides.flat());
        }
      }
      const sum = corners.reduce((a, b) => a + b);
      tests = settled(Math.sign(resolved && !undefinedHere && sum ? sum : values[values.length - 1]));
    }
    if (++this.#halvings > MOST_HALVINGS) {
      throw new InputError("the region's border is too long or too fine to follow. Simplify its test.");
    }
    const halves = halvesOf(polygon, chart).filter((half) => half.length > 0);
    return joined(
      polygon,
      halves.flatMap((half) => this.#cut(chart, half, tests)),
    );
  }

  #doubt(before: Term[], after: Term[], area: number): void {
    for (let test = 0; test < before.length; test++) if (before[test] !== after[test]) this.#doubts[test] += area;
  }
}

/** Cells that all agree are their whole again. */
const joined = (polygon: Polygon, cells: Cell[]): Cell[] =>
  cells.length > 1 && cells.every(({ outcome }) => outcome === cells[0].outcome)
    ? [{ polygon, outcome: cells[0].outcome }]
    : cells;

/** Across the parameter that is longer in space, unless the other is far longer among the parameters. */
function halvesOf(polygon: Polygon, chart: Chart): Polygon[] {
  const [[s0, s1], [t0, t1]] = [extentOf(polygon, 0), extentOf(polygon, 1)];
  const [s, t] = [(s0 + s1) / 2, (t0 + t1) / 2];
  const ends = chart.pointsAt([
    [s0, t],
    [s1, t],
    [s, t0],
    [s, t1],
  ]);
  const inSpace = distanceAt(ends, 0, ends, 1) >= distanceAt(ends, 2, ends, 3);
  const ratio = (s1 - s0) / (t1 - t0);
  const limit = chart.finest ? 1 : 64;
  const acrossS = ratio >= limit || (ratio > 1 / limit && inSpace);
  return split(
    polygon,
    polygon.map((corner) => (acrossS ? corner[0] - s : corner[1] - t)),
  );
}
