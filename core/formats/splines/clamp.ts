import { InputError } from "../../base/errors.ts";
import { mapTriple } from "../../base/triple.ts";
import { basisCount, type KnotVector } from "../../geometry/splines/knots.ts";
import type { Patch } from "../../geometry/splines/model.ts";
import { weightedPatch } from "./patch-data.ts";

/** Control points this close, as a share of the patch's size, are one point. */
const JUMP_TOLERANCE = 1e-6;

/** A patch seen as a curve along one direction. Each control point of it is a layer of homogeneous points. */
interface Curve {
  degree: number;
  knots: number[];
  layers: Float64Array[];
}

/** Whether the knots on [0, 1] already are as `KnotVector` requires. */
export function isClamped({ degree, knots }: KnotVector): boolean {
  const count = knots.length - degree - 1;
  if (knots[0] !== 0 || knots[knots.length - 1] !== 1) return false;
  for (let index = 1; index < count; index++) if (knots[index] === knots[index + degree]) return false;
  return true;
}

/** Calls `visit` with each point's index in the net, its layer along `axis`, and its place in that layer. */
function forEachPoint(
  counts: number[],
  axis: number,
  visit: (point: number, layer: number, place: number) => void,
): void {
  const stride = counts.slice(0, axis).reduce((product, count) => product * count, 1);
  for (let point = 0; point < counts[0] * counts[1] * counts[2]; point++) {
    const row = Math.floor(point / stride);
    visit(point, row % counts[axis], Math.floor(row / counts[axis]) * stride + (point % stride));
  }
}

function toCurve({ axes, points, weights }: Patch, axis: number): Curve {
  const counts = axes.map(basisCount);
  const layers = Array.from({ length: counts[axis] }, () => new Float64Array((4 * points.length) / 3 / counts[axis]));
  forEachPoint(counts, axis, (point, layer, place) => {
    const weight = weights?.[point] ?? 1;
    for (let c = 0; c < 3; c++) layers[layer][4 * place + c] = weight * points[3 * point + c];
    layers[layer][4 * place + 3] = weight;
  });
  return { degree: axes[axis].degree, knots: [...axes[axis].knots], layers };
}

function toPatch({ degree, knots, layers }: Curve, original: Patch, axis: number): Patch {
  const axes = mapTriple(original.axes, (old, index) =>
    index === axis ? { degree, knots: Float64Array.from(knots) } : old,
  );
  const net = new Float64Array(layers.length * layers[0].length);
  forEachPoint(axes.map(basisCount), axis, (point, layer, place) => {
    net.set(layers[layer].subarray(4 * place, 4 * place + 4), 4 * point);
  });
  const patch = weightedPatch(axes, net, "homogeneous");
  return original.weights ? patch : { axes, points: patch.points };
}

/** Inserts the domain's first knot until it is full (de Boor's triangle), and drops what lies before it. */
function clampStart({ degree, knots: allKnots, layers: allLayers }: Curve): Curve {
  const start = allKnots[degree];
  const dead = allKnots.lastIndexOf(start) - degree;
  const knots = allKnots.slice(dead);
  const layers = allLayers.slice(dead);
  for (let level = 1; level <= degree; level++) {
    for (let index = 0; index + level <= degree; index++) {
      const share = (start - knots[index + level]) / (knots[index + degree + 1] - knots[index + level]);
      const next = layers[index + 1];
      layers[index] = layers[index].map((value, place) => value + share * (next[place] - value));
    }
  }
  return { degree, knots: knots.fill(start, 0, degree), layers };
}

const reverse = ({ degree, knots, layers }: Curve): Curve => ({
  degree,
  knots: knots.map((knot) => -knot).reverse(),
  layers: layers.toReversed(),
});

function extent({ points }: Patch): number {
  return points.reduce((most, value, index) => Math.max(most, Math.abs(value - points[index % 3])), 0);
}

/** The factor that takes the weights of `after` to those of `before`, if both are one surface. */
function joiningScale(before: Float64Array, after: Float64Array, size: number): number | undefined {
  const scale = before[3] / after[3];
  const agrees = (value: number, index: number): boolean =>
    index % 4 === 3
      ? Math.abs((scale * after[index]) / value - 1) <= JUMP_TOLERANCE
      : Math.abs(value / before[index | 3] - after[index] / after[index | 3]) <= JUMP_TOLERANCE * size;
  return before.every(agrees) ? scale : undefined;
}

/** An inner knot repeated more than `degree` times cuts the patch in two. Joins the pieces where they touch. */
function joinPieces({ degree, knots, layers }: Curve, size: number, place: string): Curve {
  const joined: Curve = { degree, knots: [knots[0]], layers: [layers[0]] };
  let scale = 1;
  for (let index = 1; index < layers.length; index++) {
    if (knots[index] === knots[index + degree + 1]) continue;
    if (knots[index] === knots[index + degree]) {
      const found = joiningScale(joined.layers[joined.layers.length - 1], layers[index], size);
      if (found === undefined) {
        throw new InputError(
          `${place}: the knot at ${knots[index]} of the range is repeated more than the degree ${degree} allows, and the volume is not continuous there. Split the patch at that knot`,
        );
      }
      scale = found;
    } else {
      joined.knots.push(knots[index]);
      joined.layers.push(layers[index].map((value) => scale * value));
    }
  }
  joined.knots.push(...knots.slice(layers.length));
  return joined;
}

/** The same volume, with the knots of one direction, whose domain is [0, 1], as `KnotVector` requires. */
export function clampAxis(patch: Patch, axis: number, place: string): Patch {
  const clamped = reverse(clampStart(reverse(clampStart(toCurve(patch, axis)))));
  return toPatch(joinPieces(clamped, extent(patch), place), patch, axis);
}
