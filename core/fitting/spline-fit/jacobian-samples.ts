import { mapTriple, type Triple } from "../../base/triple.ts";
import type { Vector } from "../../geometry/primitives/vector.ts";
import { determinantAt, evaluatePatch } from "../../geometry/splines/evaluate.ts";
import { grevillePoints, type KnotVector } from "../../geometry/splines/knots.ts";
import { type BlockNet, gather, indexIn } from "../template/control-nets.ts";
import { type Corners, idealLengths, netCorners, splineCorners } from "./corner-jacobians.ts";

/** A point is sampled once J / (|F|² / 3)^(3/2), which is 1 in an ideal block, falls below this. */
const POOR = 0.1;
/** Points that are looked at between two Greville points. */
const PARTS = 2;
/** The weight of a point at which the proof failed, in corners of the net. */
const FAILURE_WEIGHT = 8;

function lookouts(axis: KnotVector): number[] {
  const sites = grevillePoints(axis);
  const between = (at: number): number[] =>
    Array.from({ length: PARTS }, (_, part) => sites[at] + ((sites[at + 1] - sites[at]) * part) / PARTS);
  return [...[...sites.keys()].slice(0, -1).flatMap(between), 1];
}

/**
 * The corners by which a block is judged. Those of its control net are cheap and keep it smooth, but a net that twists
 * can have good corners and a spline that folds. So the spline's own derivatives join them wherever they turn poor.
 */
export class JacobianSamples {
  readonly #net: BlockNet;
  readonly #lengths: Triple<number>;
  readonly #lookouts: Triple<number[]>;
  /** By their parameters as text. */
  readonly #sampled = new Map<string, { parameter: Vector; weight: number }>();
  readonly ofNet: Corners;
  ofSpline: Corners;

  constructor(net: BlockNet, points: Float64Array, weight: number) {
    this.#net = net;
    this.#lengths = idealLengths(net, points);
    this.#lookouts = mapTriple(net.axes, lookouts);
    this.ofNet = netCorners(net, this.#lengths, weight);
    this.ofSpline = this.#collect();
  }

  #collect(): Corners {
    const sampled = [...this.#sampled.values()];
    return splineCorners(
      this.#net,
      this.#lengths,
      sampled.map(({ parameter }) => parameter),
      sampled.map(({ weight }) => weight * this.ofNet.weights[0]),
    );
  }

  /** Looks over the block's sides, where its net smooths least. */
  survey(points: Float64Array): void {
    const patch = { axes: this.#net.axes, points: gather(points, this.#net.ids) };
    const [u, v, w] = this.#lengths;
    const scales = [u, u, u, v, v, v, w, w, w].map((length) => 1 / (3 * length * length));
    const before = this.#sampled.size;
    for (let normal = 0; normal < 3; normal++) {
      const grid = mapTriple(this.#lookouts, (along, axis) => (axis === normal ? [0, 1] : along));
      const counts = mapTriple(grid, ({ length }) => length);
      const { jacobians } = evaluatePatch(patch, grid);
      for (let sample = 0; 9 * sample < jacobians.length; sample++) {
        let stretch = 0;
        for (let at = 0; at < 9; at++) stretch += scales[at] * jacobians[9 * sample + at] * jacobians[9 * sample + at];
        if (determinantAt(jacobians, sample) > POOR * u * v * w * stretch * Math.sqrt(stretch)) continue;
        const parameter = mapTriple(indexIn(counts, sample), (index, axis) => grid[axis][index]);
        if (!this.#sampled.has(parameter.join())) this.#sampled.set(parameter.join(), { parameter, weight: 1 });
      }
    }
    if (this.#sampled.size > before) this.ofSpline = this.#collect();
  }

  addFailure(parameter: Vector): void {
    const weight = FAILURE_WEIGHT + (this.#sampled.get(parameter.join())?.weight ?? 0);
    this.#sampled.set(parameter.join(), { parameter, weight });
    this.ofSpline = this.#collect();
  }
}
