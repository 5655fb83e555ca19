import { blockModel } from "../../../core/geometry/shapes/blocks.ts";
import type { Model } from "../../../core/geometry/splines/model.ts";
import { THROUGH, twice, withThickness } from "../../../core/geometry/splines/planar.ts";
import { compositeGaussRule } from "../../../core/numerics/gauss.ts";
import type { Draw } from "./draw.ts";

/** A study on one model, with its right figures by their dotted keys. */
export interface Known {
  model: Model;
  setup: object;
  exact: Record<string, number>;
}

export const AXES = ["x", "y", "z"];

export const sum = (values: ArrayLike<number>) => Array.from(values).reduce((total, value) => total + value, 0);
export const product = (values: number[]) => values.reduce((total, value) => total * value, 1);
export const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

/** The first layer of each patch, as a planar model. */
export function flattened({ patches }: Model): Model {
  const flat = patches.map(({ axes: [u, v, w], points, weights }) => {
    const layer = (net) => twice(net.subarray(0, net.length / (w.knots.length - w.degree - 1)));
    return { axes: [u, v, THROUGH], points: layer(points), ...(weights && { weights: layer(weights) }) };
  });
  return withThickness({ patches: flat, planar: true }, 1);
}

/** A box from the origin, or with two lengths a rectangle. Its parameter lines may be curved inside. */
export function box(lengths: number[], { blocks = [1, 1, 1], degree = 1, elements = 1, swirl = 0 } = {}): Model {
  const planar = lengths.length === 2;
  const map = (x, y, z) => [
    lengths[0] * (x + swirl * x * (1 - x) * y),
    lengths[1] * (y - swirl * y * (1 - y) * (planar ? x : z)),
    planar ? z : lengths[2] * (z + swirl * z * (1 - z) * x),
  ];
  const model = blockModel({ blocks: planar ? blocks.with(2, 1) : blocks, degree, elements, map });
  return planar ? flattened(model) : model;
}

export function anyBox(draw: Draw, lengths: number[], curved = 0.3): Model {
  const swirl = draw.chance(curved) ? draw.between(0.1, 0.5) : 0;
  const blocks = draw.pick([1, 1, 1], [1, 1, 1], [2, 1, 1], [1, 2, 1], [2, 2, 1]);
  return box(lengths, { blocks, swirl, degree: draw.pick(swirl ? 2 : 1, 2, 3), elements: draw.pick(1, 1, 2) });
}

export function anyLengths(draw: Draw, planar = 0.5): number[] {
  const unit = draw.pick(1, 1, 0.01, 50);
  return upTo(draw.chance(planar) ? 2 : 3).map(() => unit * draw.size(0.3, 3));
}

/** The face of a box at which a coordinate is least (0) or greatest (1). */
export const sideOf = (lengths: number[], axis: number, end: number) => ({
  where: `abs(${AXES[axis]} - ${end * lengths[axis]}) < ${1e-9 * lengths[axis]}`,
});

/** A rule on [0, length] that is fine at both ends, and has `even` equal spans between. */
export function gradedRule(length: number, even = 4, levels = 12) {
  const near = upTo(levels).map((level) => 0.35 ** (levels - level) / even);
  const ends = [0, ...near, ...upTo(even - 1).map((at) => (at + 1) / even), ...near.map((t) => 1 - t).reverse(), 1];
  return compositeGaussRule(
    ends.map((t) => t * length),
    5,
  );
}

/** The first modes cos(rate x - phase) of a slab with a film of `biot` on both faces. 0 insulates, and Infinity holds. */
export function slabModes(length: number, biot: number, count: number, symmetric: boolean) {
  return upTo(count).map((index) => {
    const turns = Math.PI * index * (symmetric ? 2 : 1);
    let [low, high] = [turns, turns + Math.PI];
    for (let halving = 0; halving < 60; halving++) {
      const middle = (low + high) / 2;
      if (middle - turns > 2 * Math.atan2(biot, middle)) high = middle;
      else low = middle;
    }
    const [rate, phase] = [high / length, (high - turns) / 2];
    return {
      rate,
      at: (x: number) => Math.cos(rate * x - phase),
      slope: (x: number) => -rate * Math.sin(rate * x - phase),
      over: (from: number, to: number) => (Math.sin(rate * to - phase) - Math.sin(rate * from - phase)) / rate,
      squares: length / 2 + Math.sin(2 * phase) / (2 * rate),
    };
  });
}
