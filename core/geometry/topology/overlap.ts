import { InputError } from "../../base/errors.ts";
import {
  type Box,
  boundingBox,
  centreOf,
  contains,
  forOverlappingPairs,
  intersection,
  padded,
} from "../primitives/box.ts";
import { cosine, distance, formatNumber, formatVector, type Vector, vectorAt } from "../primitives/vector.ts";
import { evaluatePatch } from "../splines/evaluate.ts";
import { type Patch, patchOf } from "../splines/model.ts";
import { closestPoint, normalAt, type SurfacePoint, surfaceAt } from "../volumes/face-points.ts";
import { locate } from "../volumes/locate.ts";
import type { FaceShape } from "./faces.ts";
import { describePair } from "./match.ts";

/** Unconnected patches that come this close, as a share of the model's diagonal, were probably meant to meet. */
const NEAR = 1e-3;
/** Faces whose normals have a smaller cosine cross at an angle. */
const PARALLEL = 0.995;
const MOST_STEPS = 40;
const REMEDY = "Split or trim the patches so that whole faces meet";

interface Approach {
  feet: [SurfacePoint, SurfacePoint];
  gap: number;
}

/** Where two faces come closest, by dropping a point from each onto the other in turn. */
function approachOf(a: FaceShape, b: FaceShape, start: Vector): Approach {
  let best: Approach | undefined;
  for (let step = 0; step < MOST_STEPS; step++) {
    const onA = closestPoint(a.surface, best?.feet[1].point ?? start);
    const onB = closestPoint(b.surface, onA.point);
    const gap = distance(onA.point, onB.point);
    const stalled = best && gap >= 0.97 * best.gap;
    if (!best || gap < best.gap) best = { feet: [onA, onB], gap };
    if (stalled || gap <= 1e-4 * Math.min(a.reach, b.reach)) break;
  }
  return best as Approach;
}

const isInner = (parameter: number): boolean => parameter > 1e-3 && parameter < 1 - 1e-3;

const crosses = ({ feet, gap }: Approach, reach: number): boolean =>
  gap <= 1e-3 * reach &&
  feet.every(({ s, t }) => isInner(s) && isInner(t)) &&
  Math.abs(cosine(normalAt(feet[0]), normalAt(feet[1]))) < PARALLEL;

/** The search may end on an edge of a crossing, so where faces meet it starts again from further inside each. */
function crossingNear(a: FaceShape, b: FaceShape, first: Approach): Vector | undefined {
  const reach = Math.min(a.reach, b.reach);
  if (crosses(first, reach)) return first.feet[0].point;
  if (first.gap > reach) return undefined;
  for (const share of [1, 0.3, 0.03]) {
    for (const [side, { s, t }] of first.feet.entries()) {
      const { point } = surfaceAt((side ? b : a).surface, s + share * (0.5 - s), t + share * (0.5 - t));
      const next = side ? approachOf(b, a, point) : approachOf(a, b, point);
      if (crosses(next, reach)) return next.feet[0].point;
    }
  }
  return undefined;
}

/** Refuses a patch whose middle is inside a patch of another part, as when no faces cross. */
function checkNoneInside(patches: Patch[], partOf: number[]): void {
  const boxes = patches.map(({ points }) => boundingBox(points));
  const check = (inner: number, outer: number): void => {
    const middle = vectorAt(evaluatePatch(patches[inner], [[0.5], [0.5], [0.5]]).points, 0);
    if (!contains(boxes[outer], middle)) return;
    const found = locate({ patches: [patches[outer]] }, middle);
    if (found.distance > 1e-11) return;
    throw new InputError(
      `patches ${inner} and ${outer} do not conform: they overlap near ${formatVector(middle)}. ${REMEDY}`,
    );
  };
  forOverlappingPairs(boxes, (first, second) => {
    if (partOf[first] === partOf[second]) return;
    check(first, second);
    check(second, first);
  });
}

/**
 * Refuses parts that reach into one another, which would be solved as if each were alone. Warns of parts that just
 * touch, and of a part that passes through itself.
 */
export function checkNoOverlap(patches: Patch[], boundary: FaceShape[], parts: number[][], diagonal: number): string[] {
  const partOf = patches.map(() => 0);
  for (const [part, members] of parts.entries()) for (const patch of members) partOf[patch] = part;
  const margin = parts.length > 1 ? NEAR * diagonal : 0;
  const boxes = boundary.map(({ surface }): Box => padded(boundingBox(surface.points), margin));
  let [touch, crossing] = ["", ""];
  forOverlappingPairs(boxes, (first, second) => {
    const [a, b] = [boundary[first], boundary[second]];
    const [apart, reach] = [partOf[patchOf(a.face)] !== partOf[patchOf(b.face)], Math.min(a.reach, b.reach)];
    const neighbours = (): boolean =>
      a.corners.some((corner) => b.corners.some((other) => distance(corner, other) <= reach));
    if (!apart && (crossing || patchOf(a.face) === patchOf(b.face) || neighbours())) return;
    const approach = approachOf(a, b, centreOf(intersection(boxes[first], boxes[second])));
    const [pair, place] = [describePair(a.face, b.face), formatVector(approach.feet[0].point)];
    const crossed = crossingNear(a, b, approach);
    if (crossed) {
      crossing = `${pair} do not conform: they cross near ${formatVector(crossed)}, so the patches overlap. ${REMEDY}`;
      if (apart) throw new InputError(crossing);
    } else if (apart && approach.gap <= margin) {
      const how = approach.gap <= 1e-3 * reach ? "touch" : `come within ${formatNumber(approach.gap, 2)} of each other`;
      touch ||= `${pair} ${how} near ${place}, but are not joined: they are solved as separate bodies. To join them, make whole faces meet`;
    }
  });
  if (parts.length > 1) checkNoneInside(patches, partOf);
  return [crossing, touch].filter(Boolean);
}
