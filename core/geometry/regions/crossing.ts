import { between, middleOf, type Place, type Polygon, split, turnOf } from "./polygon.ts";

/** Samples along each side of a polygon, from its first corner on. */
const PER_SIDE = 4;
/** A function that rises by this many times its departure from a line has no extreme on the way. */
const STEADY = 10;

/** Places round a polygon, and last its middle. */
export const samplesOf = (polygon: Polygon): Place[] => [
  ...polygon.flatMap((corner, at) =>
    Array.from({ length: PER_SIDE }, (_, step) => between(corner, polygon[(at + 1) % polygon.length], step / PER_SIDE)),
  ),
  middleOf(polygon),
];

export const atCorners = (values: ArrayLike<number>): number[] =>
  Array.from({ length: (values.length - 1) / PER_SIDE }, (_, corner) => values[PER_SIDE * corner]);

/** How far the samples of a function are from linear: along each side, and last in the middle. */
export function bendsOf(values: ArrayLike<number>): number[] {
  const corners = atCorners(values);
  const sides = corners.map((from, side) => {
    const rise = (corners[(side + 1) % corners.length] - from) / PER_SIDE;
    let bend = 0;
    for (let step = 1; step < PER_SIDE; step++)
      bend = Math.max(bend, Math.abs(values[PER_SIDE * side + step] - from - step * rise));
    return bend;
  });
  return [...sides, Math.abs(values[values.length - 1] - corners.reduce((a, b) => a + b) / corners.length)];
}

/** Whether a function with these samples has no zeros but those that the signs at the corners give away. */
export function isPlain(values: Float64Array, noise: number): boolean {
  const plain = (ends: number[], bend: number): boolean => {
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    return bend <= noise || high - low >= STEADY * bend || Math.max(low, -high) > 3 * bend;
  };
  const [corners, bends] = [atCorners(values), bendsOf(values)];
  return (
    plain(corners, Math.max(...bends)) &&
    corners.every((from, side) => plain([from, corners[(side + 1) % corners.length]], bends[side]))
  );
}

/** The zero between two places where a function has opposite signs: false position, with every third step halving. */
function zeroBetween(level: (place: Place) => number, a: Place, b: Place, atA: number, atB: number): Place {
  let [low, high, atLow, atHigh, share] = [0, 1, atA, atB, 0];
  const small = 1e-11 * Math.min(Math.abs(atA), Math.abs(atB));
  for (let step = 1; step <= 60 && high - low > 1e-12; step++) {
    share = low + (high - low) * (step % 3 === 0 ? 0.5 : atLow / (atLow - atHigh));
    const value = level(between(a, b, share));
    if (!(Math.abs(value) > small)) break;
    if (value < 0 === atLow < 0) [low, atLow] = [share, value];
    else [high, atHigh] = [share, value];
  }
  return between(a, b, share);
}

export interface Crossing {
  parts: [below: Polygon, above: Polygon];
  /** The area between the border and its chord. */
  doubt: number;
  /** The border's distance from its chord, as a share of the chord's length. */
  sag: number;
}

/**
 * Cuts a polygon along the zeros of a function, whose values at the corners have both signs. The cut is straight, and
 * placed so that both parts have their true area. Nothing where the border passes more than once.
 */
export function cross(polygon: Polygon, corners: number[], level: (place: Place) => number): Crossing | undefined {
  const next = (at: number): number => (at + 1) % polygon.length;
  const sides = [...polygon.keys()].filter((at) => corners[at] < 0 !== corners[next(at)] < 0);
  if (sides.length !== 2) return undefined;
  // In this order the negative side is on the left.
  const [from, to] = (corners[sides[0]] < 0 ? sides : sides.reverse()).map((at) => {
    if (corners[at] === 0 || corners[next(at)] === 0) return polygon[corners[at] === 0 ? at : next(at)];
    return zeroBetween(level, polygon[at], polygon[next(at)], corners[at], corners[next(at)]);
  });
  const heights = polygon.map((corner) => -turnOf(from, to, corner));
  const offsets = [0.5 - Math.sqrt(1 / 12), 0.5, 0.5 + Math.sqrt(1 / 12)].map((share) => {
    const start = between(from, to, share);
    const value = level(start);
    const far = corners.indexOf(value < 0 ? Math.max(...corners) : Math.min(...corners));
    return value ? -turnOf(from, to, zeroBetween(level, start, polygon[far], value, corners[far])) : 0;
  });
  const [doubt, squared] = [Math.max(...offsets.map(Math.abs)), (to[0] - from[0]) ** 2 + (to[1] - from[1]) ** 2];
  if (!(squared > 0 && doubt >= 0)) return undefined;
  const shift = doubt > 1e-11 * squared ? (offsets[0] + offsets[2]) / 2 : 0;
  const shifted = heights.map((height) => height - shift);
  return { parts: split(polygon, shifted), doubt: (2 / 3) * doubt, sag: doubt / squared };
}
