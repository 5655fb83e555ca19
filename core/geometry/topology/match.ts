import { InputError } from "../../base/errors.ts";
import { distance, distanceAt } from "../primitives/vector.ts";
import { breakpoints, elevateKnots, type KnotVector } from "../splines/knots.ts";
import { describeFace, type Face } from "../splines/model.ts";
import { surfaceAt } from "../volumes/face-points.ts";
import type { FaceShape } from "./faces.ts";
import type { Interface } from "./types.ts";

type Orientation = Omit<Interface, "faces">;

export interface Match extends Interface {
  /** The largest distance between points that gluing would make one. */
  gap: number;
}

const KNOT_TOLERANCE = 1e-4;
const WEIGHT_TOLERANCE = 1e-9;
/** Control points closer than this share of a face's reach are equal but for rounding. */
const SAME_NET = 1e-5;

const ORIENTATIONS = Array.from(
  { length: 8 },
  (_, bits): Orientation => ({ swapped: bits >= 4, reversed: [(bits & 1) > 0, (bits & 2) > 0] }),
);

export const describePair = (a: Face, b: Face): string => `${describeFace(a)} and ${describeFace(b)}`;

/** The index on the second face of point (i, j) in a grid of `columns` by `rows` on the first. */
function partnerIndex({ swapped, reversed }: Orientation, i: number, j: number, columns: number, rows: number): number {
  const first = reversed[0] ? columns - 1 - i : i;
  const second = reversed[1] ? rows - 1 - j : j;
  return swapped ? second + rows * first : first + columns * second;
}

const partnerAxis = ({ surface }: FaceShape, { swapped }: Orientation, direction: number): KnotVector =>
  surface.axes[swapped ? 1 - direction : direction];

function knotsAgree(a: KnotVector, b: KnotVector, reversed: boolean, tolerance: number): boolean {
  if (a.degree !== b.degree || a.knots.length !== b.knots.length) return false;
  for (let index = 0, last = a.knots.length - 1; index <= last; index++) {
    if (Math.abs(a.knots[index] - (reversed ? 1 - b.knots[last - index] : b.knots[index])) > tolerance) return false;
  }
  return true;
}

function cornerGap(a: FaceShape, b: FaceShape, orientation: Orientation): number {
  let gap = 0;
  for (let corner = 0; corner < 4; corner++) {
    const partner = partnerIndex(orientation, corner & 1, corner >> 1, 2, 2);
    gap = Math.max(gap, distance(a.corners[corner], b.corners[partner]));
  }
  return gap;
}

export const cornersMeet = (a: FaceShape, b: FaceShape, tolerance: number): boolean =>
  ORIENTATIONS.some((orientation) => cornerGap(a, b, orientation) <= tolerance);

/** A bound on the gap between faces that have the same basis. Infinite for any others. */
function netGap(a: FaceShape, b: FaceShape, orientation: Orientation): number {
  const sameKnots = orientation.reversed.every((reversed, direction) =>
    knotsAgree(a.surface.axes[direction], partnerAxis(b, orientation, direction), reversed, 1e-9),
  );
  if (!sameKnots) return Infinity;
  const [columns, rows] = a.counts;
  let gap = 0;
  let firstRatio = 0;
  for (let j = 0, index = 0; j < rows; j++) {
    for (let i = 0; i < columns; i++, index++) {
      const partner = partnerIndex(orientation, i, j, columns, rows);
      const ratio = (a.surface.weights?.[index] ?? 1) / (b.surface.weights?.[partner] ?? 1);
      firstRatio ||= ratio;
      if (Math.abs(ratio / firstRatio - 1) > WEIGHT_TOLERANCE) return Infinity;
      gap = Math.max(gap, distanceAt(a.surface.points, index, b.surface.points, partner));
    }
  }
  return gap;
}

/** Stops as soon as the gap exceeds `limit`. */
function sampledGap(a: FaceShape, b: FaceShape, { swapped, reversed }: Orientation, limit: number): number {
  const [columns, rows] = a.counts.map((count, axis) => 2 * Math.max(count, b.counts[swapped ? 1 - axis : axis]));
  let gap = 0;
  for (let j = 0; j <= rows; j++) {
    for (let i = 0; i <= columns && gap <= limit; i++) {
      const s = reversed[0] ? 1 - i / columns : i / columns;
      const t = reversed[1] ? 1 - j / rows : j / rows;
      const partner = swapped ? surfaceAt(b.surface, t, s) : surfaceAt(b.surface, s, t);
      gap = Math.max(gap, distance(surfaceAt(a.surface, i / columns, j / rows).point, partner.point));
    }
  }
  return gap;
}

/** The orientation in which two faces are closest, if they are within `limit` in any. */
export function matchFaces(a: FaceShape, b: FaceShape, limit: number): Match | undefined {
  const faces: [Face, Face] = [a.face, b.face];
  const candidates = ORIENTATIONS.filter((orientation) => cornerGap(a, b, orientation) <= limit);
  const matchOf = ({ swapped, reversed }: Orientation, gap: number): Match => ({
    faces,
    swapped,
    reversed: [...reversed],
    gap,
  });
  for (const orientation of candidates) {
    const gap = netGap(a, b, orientation);
    if (gap <= SAME_NET * Math.min(a.reach, b.reach)) return matchOf(orientation, gap);
  }
  let best: Match | undefined;
  for (const orientation of candidates) {
    const gap = sampledGap(a, b, orientation, best?.gap ?? limit);
    if (gap <= (best?.gap ?? limit)) best = matchOf(orientation, gap);
  }
  return best;
}

/** Whether the two patches lie on the same side of their faces, and so in one another. */
export function onSameSide(a: FaceShape, b: FaceShape, { swapped, reversed }: Orientation): boolean {
  const mirrored = (swapped !== reversed[0]) !== reversed[1];
  return a.outward * b.outward === (mirrored ? -1 : 1);
}

const describeKnots = (axis: KnotVector): string =>
  `degree ${axis.degree} with ${breakpoints(axis).length - 1} element(s)`;

/** Glued faces must have the same knots, once the lower degree is raised to the higher. */
export function checkKnots(a: FaceShape, b: FaceShape, orientation: Orientation): void {
  orientation.reversed.forEach((reversed, direction) => {
    const own = a.surface.axes[direction];
    const other = partnerAxis(b, orientation, direction);
    if (knotsAgree(elevateKnots(own, other.degree), elevateKnots(other, own.degree), reversed, KNOT_TOLERANCE)) return;
    throw new InputError(
      `${describePair(a.face, b.face)} do not conform: their knots differ (${describeKnots(own)} against ` +
        `${describeKnots(other)}). Insert knots so that both sides have the same ones, equally often`,
    );
  });
}
