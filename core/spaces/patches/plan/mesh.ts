import { breakpoints, elevateKnots, type KnotVector, refineKnots } from "../../../geometry/splines/knots.ts";

/** A mesh that accuracy control has chosen for a family, as plain JSON. */
export interface Mesh {
  /**
   * For each direction of each patch, the knots that are added to those of `degree` and `refine`, repeats included.
   * Each is a station: the number of a span of the geometry, plus a share of that span. So glued directions agree
   * exactly, however their files rounded the knots.
   */
  knots: number[][];
  /** The least degree, where it is above the default. */
  degree?: number;
}

/** Stations are multiples of this, so that mirroring one is exact. */
const GRAIN = 2 ** -36;

export const roundStation = (station: number): number => Math.round(station / GRAIN) * GRAIN;

/** `spans` are the breakpoints of the geometry. */
export function parameterAt(spans: Float64Array, station: number): number {
  const span = Math.floor(station);
  return span === station ? spans[span] : spans[span] + (spans[span + 1] - spans[span]) * (station - span);
}

export function stationAt(spans: Float64Array, parameter: number): number {
  const span = Math.max(
    0,
    Math.min(
      spans.length - 2,
      spans.findLastIndex((start) => start <= parameter),
    ),
  );
  return roundStation(span + (parameter - spans[span]) / (spans[span + 1] - spans[span]));
}

/** The solution's knots along one direction. No added knot makes the splines less than continuous. */
export function solutionKnots(geometry: KnotVector, degree: number, refine: number, added: number[] = []): KnotVector {
  const uniform = refineKnots(elevateKnots(geometry, degree), refine);
  if (added.length === 0) return uniform;
  const spans = breakpoints(geometry);
  const all = Float64Array.from([...uniform.knots, ...added.map((station) => parameterAt(spans, station))]).sort();
  const kept = (knot: number, at: number): boolean =>
    knot !== all[at - uniform.degree - Number(knot === 0 || knot === 1)];
  return { degree: uniform.degree, knots: all.filter(kept) };
}
