import { mapTriple } from "../../base/triple.ts";
import { gaussRule } from "../../numerics/gauss.ts";
import { type Box, pointIn, volumeOf } from "../primitives/box.ts";
import type { Vector } from "../primitives/vector.ts";
import { rangeOf } from "../splines/bernstein.ts";
import { determinantAt, evaluatePatch } from "../splines/evaluate.ts";
import type { Patch } from "../splines/model.ts";
import { bezierPatch } from "./elements.ts";
import { type Cell, doubtfulElements, lowestCorner, splitCell } from "./jacobian.ts";

export interface Fold {
  /** The integral of |J| where it has the wrong sign. */
  volume: number;
  /** Where the Jacobian is most wrong. */
  parameter: Vector;
}

/** Shares of the patch's volume: a cell that can hide less is dropped, or sampled with no more halving. */
const NEGLIGIBLE = 1e-10;
const RESOLVED = 2e-6;
/** On a patch of unit size. */
const ROUNDING = 1e-15;
/** Nor is a cell halved once it can add less than this share to the fold found so far. */
const SETTLED = 0.05;
const MAX_DEPTH = 18;
/** A fold of this share of its patch is plain to see, and a rough measure will do. */
const GROSS = 0.02;
const GROSS_DEPTH = 6;
const POINTS = 5;

/** Bounds on the integrals of the negative and positive parts of a cell's polynomial. */
function partBounds({ box, polynomial: { values } }: Cell): [number, number] {
  let negative = 0;
  let positive = 0;
  for (let at = 0; at < values.length; at++) {
    if (values[at] < 0) negative -= values[at];
    else positive += values[at];
  }
  const share = volumeOf(box) / values.length;
  return [negative * share, positive * share];
}

function sampleFold(element: Patch, box: Box, sign: number): Fold & { deepest: number } {
  const { points, weights } = gaussRule(POINTS);
  const grid = mapTriple(box.low, (low, axis) => points.map((t) => low + t * (box.high[axis] - low)));
  const { jacobians } = evaluatePatch(element, grid);
  const found = { volume: 0, deepest: 0, parameter: box.low };
  for (let sample = 0; sample < POINTS ** 3; sample++) {
    const depth = -sign * determinantAt(jacobians, sample);
    if (!(depth > 0)) continue;
    const [i, j, k] = [sample % POINTS, Math.floor(sample / POINTS) % POINTS, Math.floor(sample / POINTS ** 2)];
    found.volume += depth * weights[i] * weights[j] * weights[k] * volumeOf(box);
    if (depth <= found.deepest) continue;
    found.deepest = depth;
    found.parameter = [grid[0][i], grid[1][j], grid[2][k]];
  }
  return found;
}

/**
 * Measures where the Jacobian of a patch from `unitPatch` disagrees in sign with its `volume`. Bernstein coefficients say
 * where to look, so a fold between the points of a quadrature rule is found too.
 */
export function findFold(unit: Patch, volume: number): Fold | undefined {
  const sign = volume < 0 ? -1 : 1;
  const negligible = Math.max(NEGLIGIBLE * sign * volume, ROUNDING);
  const fold: Fold = { volume: 0, parameter: [0, 0, 0] };
  let deepest = 0;
  for (const { box, form, cell: whole } of doubtfulElements(unit, sign)) {
    const lightest = form.length === 4 ? rangeOf(form[3].values)[0] : 1;
    const pending = [whole];
    for (let cell = pending.pop(); cell; cell = pending.pop()) {
      const [negative, positive] = partBounds(cell).map((bound) => bound / lightest ** 4);
      if (!(negative > negligible)) continue;
      const resolution = Math.max(RESOLVED * sign * volume, SETTLED * fold.volume, ROUNDING);
      const splittable = cell.depth < (fold.volume > GROSS * sign * volume ? GROSS_DEPTH : MAX_DEPTH);
      const resolved = !splittable || Math.min(negative, positive) <= resolution;
      const found = resolved ? sampleFold(bezierPatch(form), cell.box, sign) : undefined;
      // A sliver can slip between the samples, but shows at a corner.
      if (!found || (splittable && found.volume === 0 && lowestCorner(cell).value < -RESOLVED * positive)) {
        pending.push(...splitCell(cell));
        continue;
      }
      fold.volume += found.volume;
      if (found.deepest / volumeOf(box) <= deepest) continue;
      deepest = found.deepest / volumeOf(box);
      fold.parameter = pointIn(box, found.parameter);
    }
  }
  return fold.volume > negligible ? fold : undefined;
}
