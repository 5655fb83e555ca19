import { extentOf, type Place, type Polygon, split } from "./polygon.ts";

/** A surface over two parameters, each within [0, 1]. */
export interface Chart {
  /** x, y and z of each place. */
  pointsAt(places: Place[]): Float64Array;
  /** Area in space for each area of the parameters. */
  densityAt(place: Place): number;
  /** Whether the points are linear in the parameters. */
  flat?: boolean;
  /** Where the surface has kinks: the size of the cells that are not halved further. */
  finest?: number;
}

/** How many times longer than wide a cell may be among the parameters, where both matter. */
const LONGEST = 1024;

function halvesBy(polygon: Polygon, values: number[]): Polygon[] {
  const middle = (Math.min(...values) + Math.max(...values)) / 2;
  return split(
    polygon,
    values.map((value) => value - middle),
  );
}

function parameterToHalve(chart: Chart, polygon: Polygon, axes: number[], noise: number): number {
  const [[s0, s1], [t0, t1]] = [extentOf(polygon, 0), extentOf(polygon, 1)];
  const ratio = (s1 - s0) / (t1 - t0);
  const longer = ratio >= 1 ? 0 : 1;
  if (chart.finest) return longer;
  const grid = chart.pointsAt(
    [t0, (t0 + t1) / 2, t1].flatMap((t) => [s0, (s0 + s1) / 2, s1].map((s): Place => [s, t])),
  );
  const [alongS, alongT] = [1, 3].map((stride) => {
    const later = [...Array(9).keys()].filter((at) => Math.floor(at / stride) % 3 > 0);
    return Math.max(
      ...later.flatMap((at) => axes.map((c) => Math.abs(grid[3 * at + c] - grid[3 * (at - stride) + c]))),
    );
  });
  const lopsided = Math.max(ratio, 1 / ratio) >= LONGEST && Math.min(alongS, alongT) > noise;
  if (lopsided || Math.max(alongS, alongT) <= noise) return longer;
  return alongS >= alongT ? 0 : 1;
}

/** Halves a cell across the way in which the coordinates `axes` change most, so that it stays long where they do not. */
export function halvesOf(chart: Chart, polygon: Polygon, axes: number[], noise: number): Polygon[] {
  if (!chart.flat) {
    const parameter = parameterToHalve(chart, polygon, axes, noise);
    return halvesBy(
      polygon,
      polygon.map((corner) => corner[parameter]),
    );
  }
  const points = chart.pointsAt(polygon);
  const spread = (values: number[]): number => Math.max(...values) - Math.min(...values);
  const coordinates = axes.map((axis) => polygon.map((_, corner) => points[3 * corner + axis]));
  return halvesBy(
    polygon,
    coordinates.reduce((a, b) => (spread(b) > spread(a) ? b : a)),
  );
}
