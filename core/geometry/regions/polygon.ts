/** Two parameters of a surface. */
export type Place = [s: number, t: number];

/** Convex, with its corners anticlockwise. */
export type Polygon = Place[];

export const between = (a: Place, b: Place, share: number): Place => [
  a[0] + share * (b[0] - a[0]),
  a[1] + share * (b[1] - a[1]),
];

/** Twice the area of a triangle: positive where `c` is to the left of the way from `a` to `b`. */
export const turnOf = (a: Place, b: Place, c: Place): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

export const fanOf = (polygon: Polygon): Polygon[] =>
  polygon.slice(2).map((corner, at) => [polygon[0], polygon[at + 1], corner]);

export const areaOf = (polygon: Polygon): number =>
  fanOf(polygon).reduce((sum, [a, b, c]) => sum + turnOf(a, b, c), 0) / 2;

export function middleOf(polygon: Polygon): Place {
  const sum = polygon.reduce((a, b) => [a[0] + b[0], a[1] + b[1]]);
  return [sum[0] / polygon.length, sum[1] / polygon.length];
}

export function extentOf(polygon: Polygon, axis: number): [low: number, high: number] {
  const values = polygon.map((corner) => corner[axis]);
  return [Math.min(...values), Math.max(...values)];
}

/** The parts where a linear function with these values at the corners is below and above 0. Either may be empty. */
export function split(polygon: Polygon, values: ArrayLike<number>): [below: Polygon, above: Polygon] {
  const [below, above]: Polygon[] = [[], []];
  polygon.forEach((corner, at) => {
    const next = (at + 1) % polygon.length;
    const [here, there] = [values[at], values[next]];
    if (here <= 0) below.push(corner);
    if (here >= 0) above.push(corner);
    if (Math.sign(here) * Math.sign(there) >= 0) return;
    const crossing = between(corner, polygon[next], here / (here - there));
    below.push(crossing);
    above.push(crossing);
  });
  return [below.length > 2 ? below : [], above.length > 2 ? above : []];
}
