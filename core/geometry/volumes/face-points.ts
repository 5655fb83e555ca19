import { cross, distance, dot, minus, scaled, type Vector, vectorAt } from "../primitives/vector.ts";
import { sampleBasis } from "../splines/basis.ts";
import { basisCount, grevillePoints } from "../splines/knots.ts";
import type { Patch } from "../splines/model.ts";

/** A point of a surface as `facePatch` gives it, with its parameters and tangents. */
export interface SurfacePoint {
  s: number;
  t: number;
  point: Vector;
  alongS: Vector;
  alongT: Vector;
}

export const normalAt = ({ alongS, alongT }: SurfacePoint): Vector => cross(alongS, alongT);

/** One point. Unlike `evaluatePatch`, its cost does not grow with the size of a rational net. */
export function surfaceAt({ axes, points, weights }: Patch, s: number, t: number): SurfacePoint {
  const u = sampleBasis(axes[0], [s]);
  const v = sampleBasis(axes[1], [t]);
  const row = basisCount(axes[0]);
  const sum: Vector = [0, 0, 0];
  const sumS: Vector = [0, 0, 0];
  const sumT: Vector = [0, 0, 0];
  let total = 0;
  let totalS = 0;
  let totalT = 0;
  for (let j = 0; j < v.width; j++) {
    for (let i = 0; i < u.width; i++) {
      const index = (v.first[0] + j) * row + u.first[0] + i;
      const weight = weights ? weights[index] : 1;
      const value = weight * u.values[i] * v.values[j];
      const slopeS = weight * u.slopes[i] * v.values[j];
      const slopeT = weight * u.values[i] * v.slopes[j];
      total += value;
      totalS += slopeS;
      totalT += slopeT;
      for (let c = 0; c < 3; c++) {
        sum[c] += value * points[3 * index + c];
        sumS[c] += slopeS * points[3 * index + c];
        sumT[c] += slopeT * points[3 * index + c];
      }
    }
  }
  const point = scaled(sum, 1 / total);
  const alongS = scaled(minus(sumS, scaled(point, totalS)), 1 / total);
  const alongT = scaled(minus(sumT, scaled(point, totalT)), 1 / total);
  return { s, t, point, alongS, alongT };
}

const NEWTON_STEPS = 20;
const HALVINGS = 5;
const SETTLED = 1e-8;

const clamp = (x: number): number => Math.min(1, Math.max(0, x));

/** The Gauss-Newton step towards `target`. One that would leave the surface slides along its edge. */
function stepTowards({ s, t, point, alongS, alongT }: SurfacePoint, target: Vector): [number, number] {
  const miss = minus(target, point);
  // The damping keeps the step finite where a tangent vanishes.
  const damping = 1e-14 * (dot(alongS, alongS) + dot(alongT, alongT));
  const ss = dot(alongS, alongS) + damping;
  const tt = dot(alongT, alongT) + damping;
  const st = dot(alongS, alongT);
  const pullS = dot(alongS, miss);
  const pullT = dot(alongT, miss);
  const freeS = clamp(s + (tt * pullS - st * pullT) / (ss * tt - st * st)) - s;
  const stepT = clamp(t + (pullT - st * freeS) / tt) - t;
  return [clamp(s + (pullS - st * stepT) / ss) - s, stepT];
}

function descend(surface: Patch, start: SurfacePoint, target: Vector): SurfacePoint {
  let best = start;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const from = best;
    const [stepS, stepT] = stepTowards(from, target);
    if (!(Math.abs(stepS) + Math.abs(stepT) > SETTLED)) break;
    for (let halving = 0; halving < HALVINGS && best === from; halving++) {
      const next = surfaceAt(surface, clamp(from.s + stepS / 2 ** halving), clamp(from.t + stepT / 2 ** halving));
      if (distance(next.point, target) < distance(from.point, target)) best = next;
    }
    if (distance(best.point, target) > 0.999 * distance(from.point, target)) break;
  }
  return best;
}

/** The point of a surface that is closest to `target`, searched from the closest control point. */
export function closestPoint(surface: Patch, target: Vector): SurfacePoint {
  let nearest = 0;
  let least = Infinity;
  for (let index = 0; 3 * index < surface.points.length; index++) {
    const apart = distance(vectorAt(surface.points, index), target);
    if (apart < least) [nearest, least] = [index, apart];
  }
  const [nodesS, nodesT] = [grevillePoints(surface.axes[0]), grevillePoints(surface.axes[1])];
  const [i, j] = [nearest % nodesS.length, Math.floor(nearest / nodesS.length)];
  // Start inside, since an edge may be a single point. A closed surface has the same control point at both ends.
  const starts = (nodes: Float64Array, index: number, closed: boolean): number[] =>
    (closed ? [0, 1] : [nodes[index]]).map((node) => 0.01 + 0.98 * node);
  const twin = (index: number): boolean => distance(vectorAt(surface.points, index), target) <= least * (1 + 1e-6);
  const closedS = twin(j * nodesS.length) && twin((j + 1) * nodesS.length - 1);
  const closedT = twin(i) && twin((nodesT.length - 1) * nodesS.length + i);
  return starts(nodesS, i, closedS)
    .flatMap((s) => starts(nodesT, j, closedT).map((t) => descend(surface, surfaceAt(surface, s, t), target)))
    .reduce((a, b) => (distance(a.point, target) <= distance(b.point, target) ? a : b));
}
