import type { Plane } from "./planes.ts";

/** The quadratic splines along one axis at one level. */
export interface Knots {
  breaks: number[];
  /** Whether each break is a double knot, at which slopes may jump. */
  doubled: boolean[];
  /** For each interval, the one of the level before that holds it. */
  parents: number[];
  /** For each interval of the level before, its first one here, and then their count. */
  firsts: number[];
}

/** A plane that covers this many cells gets a double knot. */
const STRONG = 1;
/** An interval below this share of its level's width is not halved. */
const NARROW = 0.7;
/** As a share of the first cells' width: no two of their knots are nearer. */
const LEAST_GAP = 1 / 40;
const MOST_PLANES = 120;
/** A knot moves up to this share of a cell to lie on a plane. */
const REACH = 0.35;
/** Keeps other knots off the round numbers where vertices lie. */
const NUDGE = 1.234567e-4;

/** About how many cells of this width a plane's faces and borders cover. */
const strengthOf = ({ area, border }: Plane, width: number): number => area / width ** 2 + border / width;

/** The levels of one axis. Each holds the one before, and has cells half as wide, but for those that are narrow already. */
export class Axis {
  readonly #planes: Plane[];
  readonly #byPlace: Map<number, Plane>;
  readonly #width: number;
  readonly #levels: Knots[];
  readonly #uniform: number;

  /** The first `uniform` levels halve every interval. */
  constructor(low: number, high: number, planes: Plane[], width: number, uniform: number) {
    this.#planes = planes;
    this.#byPlace = new Map(planes.map((plane) => [plane.at, plane]));
    this.#width = width;
    this.#uniform = uniform;
    const fixed = [low, high];
    const strong = planes.filter((plane) => strengthOf(plane, width) >= STRONG);
    for (const { at } of strong.sort((a, b) => strengthOf(b, width) - strengthOf(a, width))) {
      if (fixed.length < MOST_PLANES && fixed.every((other) => Math.abs(other - at) > LEAST_GAP * width))
        fixed.push(at);
    }
    const breaks = fixed
      .sort((a, b) => a - b)
      .flatMap((from, at) =>
        from === high ? high : this.#divide(from, fixed[at + 1], Math.ceil((fixed[at + 1] - from) / width - 0.25)),
      );
    this.#levels = [{ breaks, doubled: this.#doubled(breaks, width), parents: [], firsts: [] }];
  }

  level(level: number): Knots {
    while (this.#levels.length <= level) this.#levels.push(this.#next());
    return this.#levels[level];
  }

  #next(): Knots {
    const level = this.#levels.length;
    const width = this.#width / 2 ** level;
    const coarse = this.#levels[level - 1].breaks;
    const [breaks, parents, firsts]: number[][] = [[], [], []];
    for (let parent = 0; parent + 1 < coarse.length; parent++) {
      firsts.push(breaks.length);
      const halved = level <= this.#uniform || coarse[parent + 1] - coarse[parent] > NARROW * width;
      for (const at of this.#divide(coarse[parent], coarse[parent + 1], halved ? 2 : 1)) {
        breaks.push(at);
        parents.push(parent);
      }
    }
    firsts.push(breaks.length);
    breaks.push(coarse[coarse.length - 1]);
    return { breaks, doubled: this.#doubled(breaks, width), parents, firsts };
  }

  #doubled(breaks: number[], width: number): boolean[] {
    return breaks.map((at, index) => {
      const plane = this.#byPlace.get(at);
      return index === 0 || index === breaks.length - 1 || (!!plane && strengthOf(plane, width) >= STRONG);
    });
  }

  /** The lower ends of about equal parts. */
  #divide(from: number, to: number, parts: number): number[] {
    const step = (to - from) / parts;
    const starts = [from];
    for (let part = 1; part < parts; part++) {
      const even = from + (part + NUDGE) * step;
      let [best, strongest] = [even, 0];
      for (
        let at = intervalOf(this.#planes.length + 1, (index) => this.#planes[index].at, even - REACH * step);
        ;
        at++
      ) {
        const plane = this.#planes[at];
        if (!plane || plane.at > even + REACH * step) break;
        const strength = plane.at < even - REACH * step ? 0 : strengthOf(plane, step);
        if (strength > Math.max(strongest, 0.1)) [best, strongest] = [plane.at, strength];
      }
      starts.push(best);
    }
    return starts;
  }
}

/** Which interval between `count` ascending breaks holds a place. Those at the ends reach outward. */
export function intervalOf(count: number, breakAt: (index: number) => number, place: number): number {
  let [first, last] = [0, count - 2];
  while (first < last) {
    const middle = (first + last + 1) >> 1;
    if (breakAt(middle) <= place) first = middle;
    else last = middle - 1;
  }
  return first;
}

/** The values of an interval's first spline at its lower end, and of its last at its upper end. They fix all three. */
export function endValues({ breaks, doubled }: Knots, interval: number): [number, number] {
  const width = breaks[interval + 1] - breaks[interval];
  return [
    doubled[interval] ? 1 : width / (breaks[interval + 1] - breaks[interval - 1]),
    doubled[interval + 1] ? 1 : width / (breaks[interval + 2] - breaks[interval]),
  ];
}

/** Row by row, the coefficients of an interval's three splines from those of its parent's: their blossoms at its knots. */
export function subdivision(coarse: Knots, fine: Knots, interval: number): number[] {
  const parent = fine.parents[interval];
  const [left, right] = endValues(coarse, parent);
  const from = coarse.breaks[parent];
  const knots = [fine.doubled[interval] ? 0 : -1, 0, 1, fine.doubled[interval + 1] ? 1 : 2].map(
    (step) => (fine.breaks[interval + step] - from) / (coarse.breaks[parent + 1] - from),
  );
  return [0, 1, 2].flatMap((row) => {
    const first = left * (1 - knots[row]) * (1 - knots[row + 1]);
    const last = right * knots[row] * knots[row + 1];
    return [first, 1 - first - last, last].map((weight) => (Math.abs(weight) < 1e-10 ? 0 : weight));
  });
}
