import { mapTriple, type Triple } from "../../../base/triple.ts";
import type { Grid } from "../assembly/sampling.ts";

/** A box of parameters. Across a face it has no width. */
export type Window = Triple<[number, number]>;

/** Where a function changes sign on a patch. */
export interface Crossings {
  /** Along each direction, the parameters at which it does so over a stretch of a whole layer. */
  planes: Triple<number[]>;
  /** Boxes around where it does so otherwise. */
  zones: Window[];
}

type Level = (grid: Grid) => Float64Array;

const SAMPLES = 11;
const LINE_SAMPLES = 129;
const MOST_ROOTS = 32;
const DEEPEST = 6;
const MOST_WINDOWS = 40;
/** A crossing that moves less than this from line to line is a plane. */
const FLAT = 1e-7;
const ROUNDING = 1e-13;

const spread = ([from, to]: [number, number], count: number): Float64Array =>
  Float64Array.from({ length: from === to ? 1 : count }, (_, at) => from + ((to - from) * at) / (count - 1));

const lineGrid = (point: Triple<number>, direction: number, along: Float64Array): Grid =>
  mapTriple(point, (t, axis) => (axis === direction ? along : Float64Array.of(t)));

function rootsAlong(
  level: Level,
  point: Triple<number>,
  direction: number,
  stretch: [number, number],
  count: number,
  most = MOST_ROOTS,
): number[] {
  const along = spread(stretch, count);
  const values = level(lineGrid(point, direction, along));
  const roots: number[] = [];
  for (let at = 1; at < count && roots.length < most; at++) {
    if (values[at - 1] > 0 === values[at] > 0) continue;
    const [from, to] = [along[at - 1], along[at]];
    if (to - from > FLAT) roots.push(...rootsAlong(level, point, direction, [from, to], 33, 1));
    else roots.push(from + ((to - from) * values[at - 1]) / (values[at - 1] - values[at]));
  }
  return roots;
}

function isPlane(level: Level, window: Window, point: Triple<number>, direction: number, root: number): boolean {
  const [before, after] = [root - FLAT, root + FLAT].map((side) => {
    const aside = ([from, to]: [number, number], t: number): number =>
      t + (t < (from + to) / 2 ? 0.01 : -0.01) * (to - from);
    return level(
      mapTriple(point, (t, axis) =>
        axis === direction
          ? Float64Array.of(Math.min(1, Math.max(0, side)))
          : Float64Array.of(t, aside(window[axis], t)),
      ),
    );
  });
  return before.every((value, at) => value > 0 !== after[at] > 0);
}

interface Scan {
  /** For each direction, the samples after which the sign changes along it. */
  changes: Triple<number[]>;
  /** Windows around the samples that come nearer to zero than their neighbours, and near enough to hide a crossing. */
  dips: { window: Window; nearness: number }[];
}

function scan(values: Float64Array, grid: Grid, window: Window): Scan {
  const strides = [1, grid[0].length, grid[0].length * grid[1].length];
  const found: Scan = { changes: [[], [], []], dips: [] };
  const variations = [0, 0, 0];
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    let lowest = true;
    for (let axis = 0; axis < 3; axis++) {
      const index = Math.floor(at / strides[axis]) % grid[axis].length;
      const before = index > 0 ? values[at - strides[axis]] : value;
      const after = index + 1 < grid[axis].length ? values[at + strides[axis]] : value;
      if (after > 0 !== value > 0) found.changes[axis].push(at);
      variations[axis] = Math.max(Math.abs(before - value), Math.abs(after - value));
      lowest &&= after > 0 === value > 0 && before > 0 === value > 0;
      lowest &&= Math.abs(value) <= (1 + 1e-9) * Math.min(Math.abs(before), Math.abs(after));
    }
    const variation = variations[0] + variations[1] + variations[2];
    if (!lowest || !(Math.abs(value) < variation)) continue;
    const around = mapTriple(grid, (points, axis): [number, number] => {
      const index = Math.floor(at / strides[axis]) % points.length;
      if (variations[axis] <= 1e-6 * variation) return window[axis];
      return [points[Math.max(0, index - 1)], points[Math.min(points.length - 1, index + 1)]];
    });
    found.dips.push({ window: around, nearness: Math.abs(value) / variation });
  }
  return found;
}

/** Searches a grid for changes of sign, and closes in on every dip that could hide a small patch of the other sign. */
export function findCrossings(exact: Level, whole: Window): Crossings {
  let noise: number | undefined;
  // On the border of a region its own test is zero, and rounding would give it any number of crossings.
  const level: Level = (grid) => {
    const values = exact(grid);
    noise ??= ROUNDING * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    for (let at = 0; at < values.length; at++) if (Math.abs(values[at]) < noise) values[at] = 0;
    return values;
  };
  const found: Crossings = { planes: [[], [], []], zones: [] };
  const queue = new Map([[String(whole), { window: whole, depth: 0 }]]);
  for (const { window, depth } of queue.values()) {
    const visit = (inner: Window): boolean =>
      depth < DEEPEST &&
      queue.size < MOST_WINDOWS &&
      Boolean(queue.has(String(inner)) || queue.set(String(inner), { window: inner, depth: depth + 1 }));
    const grid = mapTriple(window, (stretch) => spread(stretch, SAMPLES));
    const strides = [1, grid[0].length, grid[0].length * grid[1].length];
    const indexOf = (at: number, axis: number): number => Math.floor(at / strides[axis]) % grid[axis].length;
    const { changes, dips } = scan(level(grid), grid, window);
    let oblique = false;
    changes.forEach((samples, direction) => {
      for (const pick of new Set(samples.length > 0 ? [0, samples.length >> 1, samples.length - 1] : [])) {
        const point = mapTriple(grid, (points, axis) => points[indexOf(samples[pick], axis)]);
        // The line's samples include the grid's, so that what the grid has seen is seen again.
        const count = (SAMPLES - 1) * Math.ceil(LINE_SAMPLES / SAMPLES) + 1;
        for (const root of rootsAlong(level, point, direction, window[direction], count)) {
          const planes = found.planes[direction];
          if (!isPlane(level, window, point, direction, root)) oblique = true;
          else if (planes.every((known) => Math.abs(known - root) > FLAT)) planes.push(root);
        }
      }
    });
    if (oblique) {
      const box = mapTriple(grid, (points, axis): [number, number] => {
        const indices = changes.flatMap((samples, direction) =>
          samples.flatMap((at) => [indexOf(at, axis) - Number(axis !== direction), indexOf(at, axis) + 1]),
        );
        return [points[Math.max(0, Math.min(...indices))], points[Math.min(points.length - 1, Math.max(...indices))]];
      });
      const smaller = box.some(([from, to], axis) => to - from < 0.55 * (window[axis][1] - window[axis][0]));
      if (!(smaller && visit(box))) found.zones.push(box);
    }
    for (const dip of dips.sort((a, b) => a.nearness - b.nearness)) visit(dip.window);
  }
  return found;
}
