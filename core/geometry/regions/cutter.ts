import { InputError } from "../../base/errors.ts";
import type { Expression } from "../../base/expression/tree.ts";
import { mapTriple } from "../../base/triple.ts";
import { type Box, boundingBox, padded } from "../primitives/box.ts";
import { vectorAt } from "../primitives/vector.ts";
import { type Chart, halvesOf } from "./chart.ts";
import { atCorners, bendsOf, cross, isPlain, samplesOf } from "./crossing.ts";
import { areaOf, extentOf, middleOf, type Polygon } from "./polygon.ts";
import { axesOf, boundsOver, isGentleWithin, type Term, Terms, valuesAt } from "./terms.ts";

/** A part of a chart on which no test changes. */
export interface Cell {
  polygon: Polygon;
  /** "1" or "0" for each test. */
  outcome: string;
}

/** Coordinates are trusted to this share of the largest. */
const ROUNDING = 2e-14;
const FINEST = 1e-8;
const NARROWEST = 1e-12;
/** The size down to which the border of a test that is not finite everywhere is followed. */
const FINEST_UNDEFINED = 1e-3;
const FIRST_SAG = 0.013;
/** The area between borders and their chords, as a share of a region's. The cuts make up for nearly all of it. */
const DOUBT = 8e-3;
const ROUNDS = 4;
const MOST_HALVINGS = 30_000;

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
    const box = this.#boxOf(points);
    const middle = vectorAt(points, points.length / 3 - 1);
    const [bounds, rounding] = [box, padded({ low: middle, high: middle }, this.#noise)].map(boundsOver);
    const sides = [0, 1].map((axis) => extentOf(polygon, axis)).map(([low, high]) => high - low);
    const size = Math.max(...sides);
    const tiny = size <= (chart.finest ?? FINEST) || Math.min(...sides) <= NARROWEST;
    for (let tests = this.#terms.within(given, bounds); ; ) {
      const open = tests.find(({ name }) => name !== "number");
      if (!open) return [{ polygon, outcome: tests.map(({ value }) => value).join("") }];
      const border = this.#terms.borderOf(open);
      const axes = axesOf(border?.level ?? open);
      const last = tiny || axes.every((axis) => box.high[axis] - box.low[axis] <= 16 * this.#noise);
      if (!border) {
        if (!last) return this.#halve(chart, polygon, tests, axes);
        tests = tests.map((test) => (test === open ? this.#terms.number(valuesAt(test, middle)[0]) : test));
        continue;
      }
      const [low, high] = rounding(border.level);
      const noise = Number.isFinite(high - low) ? high - low : 0;
      const levelsAt = (xyz: Float64Array): Float64Array =>
        valuesAt(border.level, xyz).map((value) => (Math.abs(value) <= noise ? 0 : value));
      const values = levelsAt(points);
      const corners = atCorners(values);
      const defined = values.every(Number.isFinite);
      const plain = defined && isPlain(values, noise) && isGentleWithin(border.level, bounds, rounding);
      if (!plain && !last && (defined || size > FINEST_UNDEFINED)) return this.#halve(chart, polygon, tests, axes);
      const settled = (sign: number): Term[] => tests.map((test) => border.settle(test, sign));
      if (Math.min(...corners) < 0 && Math.max(...corners) > 0) {
        const crossing = cross(polygon, corners, (place) => levelsAt(chart.pointsAt([place]))[0]);
        if (!last && !(crossing && crossing.sag <= this.#sag)) return this.#halve(chart, polygon, tests, axes);
        if (crossing) {
          if (!chart.finest) this.#doubt(tests, settled(1), crossing.doubt * chart.densityAt(middleOf(polygon)));
          const cutPart = (part: Polygon, side: number): Cell[] =>
            part.length > 0 ? this.#cut(chart, part, settled(2 * side - 1)) : [];
          return joined(polygon, crossing.parts.flatMap(cutPart));
        }
      }
      const sum = corners.reduce((a, b) => a + b);
      tests = settled(Math.sign(plain && sum ? sum : values[values.length - 1]));
    }
  }

  #halve(chart: Chart, polygon: Polygon, tests: Term[], axes: number[]): Cell[] {
    if (++this.#halvings > MOST_HALVINGS) {
      throw new InputError("a region's border is too long or too fine to follow. Simplify its test.");
    }
    const halves = halvesOf(chart, polygon, axes, this.#noise).filter((half) => half.length > 0);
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
