import { mapTriple, type Triple } from "../../base/triple.ts";
import { boundingBox, diagonalOf } from "../primitives/box.ts";
import { evaluatePatch } from "../splines/evaluate.ts";
import { grevillePoints, refineKnots } from "../splines/knots.ts";
import type { Model, Patch } from "../splines/model.ts";

export interface Location {
  patch: number;
  at: Triple<number>;
  /** From the point that was sought, as a share of the model's size. Zero, up to rounding, inside the body. */
  distance: number;
}

const STARTS = 4;
const MOST_STEPS = 60;
const FOUND = 1e-12;

/** One damped Gauss-Newton step that stays in the unit cube, found by sweeps over the three parameters. */
function stepFrom(at: Triple<number>, tangents: Float64Array, miss: number[], damping: number): Triple<number> {
  const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const along = [0, 3, 6].map((start) => tangents.subarray(start, start + 3));
  const [next, left] = [mapTriple(at, (t) => t), [...miss]];
  for (let sweep = 0; sweep < 300; sweep++) {
    const axis = sweep % 3;
    const squared = dot(along[axis], along[axis]);
    if (squared === 0) continue;
    const pull = dot(along[axis], left) / squared - damping * (next[axis] - at[axis]);
    const moved = Math.min(1, Math.max(0, next[axis] + pull / (1 + damping)));
    for (let x = 0; x < 3; x++) left[x] -= (moved - next[axis]) * along[axis][x];
    next[axis] = moved;
  }
  return next;
}

function descend(patch: Patch, start: Triple<number>, point: Triple<number>, size: number): Omit<Location, "patch"> {
  const sampleAt = (
    at: Triple<number>,
  ): { at: Triple<number>; tangents: Float64Array; miss: number[]; distance: number } => {
    const { points, jacobians } = evaluatePatch(
      patch,
      mapTriple(at, (t) => [t]),
    );
    const miss = point.map((x, axis) => x - points[axis]);
    return { at, tangents: jacobians, miss, distance: Math.hypot(...miss) / size };
  };
  let best = sampleAt(start);
  for (let step = 0, damping = 1e-3; step < MOST_STEPS && best.distance > FOUND && damping < 1e4; step++) {
    const tried = sampleAt(stepFrom(best.at, best.tangents, best.miss, damping));
    damping *= tried.distance < best.distance ? 0.1 : 30;
    if (tried.distance < best.distance) best = tried;
  }
  return { at: best.at, distance: best.distance };
}

/** The parameters of the samples of a patch that lie nearest to a point, with their distances. */
function nearestSamples(patch: Patch, point: Triple<number>): { at: Triple<number>; distance: number }[] {
  const [us, vs, ws] = patch.axes.map((axis) => grevillePoints(refineKnots(axis, axis.knots.length < 16 ? 2 : 0)));
  const { points } = evaluatePatch(patch, [us, vs, ws]);
  const distances = Array.from({ length: points.length / 3 }, (_, sample) =>
    Math.hypot(...point.map((x, axis) => x - points[3 * sample + axis])),
  );
  const nearest = [...distances.keys()].sort((a, b) => distances[a] - distances[b]).slice(0, STARTS);
  return nearest.map((sample) => ({
    at: [
      us[sample % us.length],
      vs[Math.floor(sample / us.length) % vs.length],
      ws[Math.floor(sample / (us.length * vs.length))],
    ],
    distance: distances[sample],
  }));
}

/** The place in a model that is nearest to a point. */
export function locate({ patches }: Model, point: Triple<number>): Location {
  const boxes = patches.map(({ points }) => boundingBox(points));
  const size = diagonalOf(boundingBox(Float64Array.from(boxes.flatMap(({ low, high }) => [...low, ...high]))));
  // A patch lies within the box of its control points, so none is nearer than its box.
  const bounds = boxes.map(
    ({ low, high }) => Math.hypot(...point.map((x, axis) => Math.max(0, low[axis] - x, x - high[axis]))) / size,
  );
  let best: Location = { patch: 0, at: [0, 0, 0], distance: Infinity };
  for (const patch of [...patches.keys()].sort((a, b) => bounds[a] - bounds[b])) {
    if (best.distance <= Math.max(FOUND, bounds[patch])) break;
    for (const start of nearestSamples(patches[patch], point)) {
      const found = descend(patches[patch], start.at, point, size);
      if (found.distance < best.distance) best = { patch, ...found };
    }
  }
  return best;
}
