import { mapTriple } from "../../base/triple.ts";
import { centreOf, pointIn } from "../primitives/box.ts";
import type { Vector } from "../primitives/vector.ts";
import { rangeOf } from "../splines/bernstein.ts";
import { determinantAt, evaluatePatch, SAMPLES_AT_ONCE } from "../splines/evaluate.ts";
import { breakpoints, type KnotVector } from "../splines/knots.ts";
import type { Patch } from "../splines/model.ts";
import { unitPatch } from "./elements.ts";
import { type Cell, doubtfulElements, type Location, locate, lowestCorner, splitCell } from "./jacobian.ts";

interface Quality {
  /** The sign that the Jacobian has over most of the patch: -1 on a left-handed one. */
  sign: 1 | -1;
  /** The least sample of sign · J / (|∂u| |∂v| |∂w|): 1 for a box, 0 where degenerate, negative in a fold. */
  minScaledJacobian: number;
}

/** Either sign · J > 0 is proved on the whole closed patch, or it fails, or is too close to 0 to prove, at a location. */
export type Certificate = Quality & ({ certified: true } | ({ certified: false } & Location));

/** Values under this share of an element's largest coefficient cannot be told from 0. */
const ROUNDING = 1e-11;
const MAX_SPLITS = 4000;
/** On a patch of unit size, a shorter derivative has no direction. */
const VANISHED = 1e-11;

/** Evenly spaced in each element, with its ends. */
function samplePoints(axis: KnotVector): number[] {
  const breaks = breakpoints(axis);
  const parts = Math.max(2, axis.degree);
  const points = [0];
  for (let span = 1; span < breaks.length; span++) {
    for (let left = parts - 1; left >= 0; left--)
      points.push(breaks[span] - ((breaks[span] - breaks[span - 1]) * left) / parts);
  }
  return points;
}

const lengthAt = (d: Float64Array, at: number): number =>
  Math.sqrt(d[at] * d[at] + d[at + 1] * d[at + 1] + d[at + 2] * d[at + 2]);

function sampleQuality(unit: Patch): Quality {
  const [us, vs, ws] = mapTriple(unit.axes, samplePoints);
  const layers = Math.ceil(SAMPLES_AT_ONCE / (us.length * vs.length));
  let sum = 0;
  let low = Infinity;
  let high = -Infinity;
  for (let layer = 0; layer < ws.length; layer += layers) {
    const { jacobians } = evaluatePatch(unit, [us, vs, ws.slice(layer, layer + layers)]);
    for (let at = 0; at < jacobians.length; at += 9) {
      const determinant = determinantAt(jacobians, at / 9);
      const u = lengthAt(jacobians, at);
      const v = lengthAt(jacobians, at + 3);
      const w = lengthAt(jacobians, at + 6);
      const scaledJacobian = Math.min(u, v, w) > VANISHED ? determinant / (u * v * w) : 0;
      sum += determinant;
      low = Math.min(low, scaledJacobian);
      high = Math.max(high, scaledJacobian);
    }
  }
  return sum < 0 ? { sign: -1, minScaledJacobian: 0 - high } : { sign: 1, minScaledJacobian: low };
}

/** Where a cell's polynomial is not provably positive. The more doubtful half goes first, to fail early. */
function findFailure(whole: Cell, margin: number): Vector | undefined {
  const floor = margin * Math.max(...rangeOf(whole.polynomial.values).map(Math.abs));
  const lowest = (cell: Cell): number => rangeOf(cell.polynomial.values)[0];
  const pending = [whole];
  let splits = 0;
  for (let cell = pending.pop(); cell; cell = pending.pop()) {
    if (lowest(cell) > floor) continue;
    const { value, parameter } = lowestCorner(cell);
    if (!(value > floor)) return parameter;
    if (++splits > MAX_SPLITS) return centreOf(cell.box);
    pending.push(...splitCell(cell).sort((a, b) => lowest(b) - lowest(a)));
  }
  return undefined;
}

function certify(patch: Patch, margin: number): Certificate {
  const { unit } = unitPatch(patch);
  const quality = sampleQuality(unit);
  for (const { box, cell } of doubtfulElements(unit, quality.sign)) {
    const failure = findFailure(cell, margin);
    if (failure) return { ...quality, certified: false, ...locate(patch, pointIn(box, failure)) };
  }
  return { ...quality, certified: true };
}

/** Proves that a patch's Jacobian keeps one sign, from its Bernstein coefficients, halving where they are inconclusive. */
export const certifyPatch = (patch: Patch): Certificate => certify(patch, ROUNDING);

/** The same, but the Jacobian may touch zero, as it does on a collapsed face. */
export const certifyUnfolded = (patch: Patch): Certificate => certify(patch, -ROUNDING);
