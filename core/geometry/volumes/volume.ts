import { compositeGaussRule, type GaussRule } from "../../numerics/gauss.ts";
import { type Bernstein, halves, rangeOf, steepestAxis } from "../splines/bernstein.ts";
import { evaluatePatch, SAMPLES_AT_ONCE } from "../splines/evaluate.ts";
import { breakpoints } from "../splines/knots.ts";
import { type Patch, SIDES } from "../splines/model.ts";
import { facePatch, outwardSign } from "../splines/net.ts";
import { bezierForm, bezierPatch, elementsOf } from "./elements.ts";

/** On a patch of unit size. It bounds the error of the coarser of two rules, and the finer one is used. */
const TOLERANCE = 1e-10;
/** Where weights vary more, the surface may rush through a stretch that lies between all the points of both rules. */
const WEIGHT_RATIO = 4;
const MAX_SPLITS = 4000;
const MAX_DEPTH = 400;

function gridFlux(surface: Patch, u: GaussRule, v: GaussRule): number {
  const { points, jacobians: d } = evaluatePatch(surface, [u.points, v.points, [0]]);
  let sum = 0;
  for (let j = 0, at = 0; j < v.weights.length; j++) {
    for (let i = 0; i < u.weights.length; i++, at += 3) {
      const m = 3 * at;
      const flux =
        points[at] * (d[m + 1] * d[m + 5] - d[m + 2] * d[m + 4]) +
        points[at + 1] * (d[m + 2] * d[m + 3] - d[m] * d[m + 5]) +
        points[at + 2] * (d[m] * d[m + 4] - d[m + 1] * d[m + 3]);
      sum += u.weights[i] * v.weights[j] * flux;
    }
  }
  return sum;
}

/** The volume of the cone from the origin to a surface. With no extra points, the rule is exact for a polynomial one. */
function coneVolume(surface: Patch, extraPoints: number): number {
  const [u, v] = [surface.axes[0], surface.axes[1]].map((axis) =>
    compositeGaussRule(breakpoints(axis), Math.ceil(1.5 * axis.degree) + extraPoints),
  );
  const rows = Math.ceil(SAMPLES_AT_ONCE / u.points.length);
  let sum = 0;
  for (let row = 0; row < v.points.length; row += rows) {
    sum += gridFlux(surface, u, { points: v.points.slice(row, row + rows), weights: v.weights.slice(row, row + rows) });
  }
  return sum / 3;
}

/** The cone's volume, if two rules agree on it. */
function settledConeVolume(surface: Patch): number | undefined {
  const [lightest, heaviest] = surface.weights ? rangeOf(surface.weights) : [1, 1];
  if (lightest === heaviest) return coneVolume(surface, 0);
  if (heaviest > WEIGHT_RATIO * lightest) return undefined;
  const fine = coneVolume(surface, 7);
  return Math.abs(fine - coneVolume(surface, 4)) <= TOLERANCE ? fine : undefined;
}

function rationalConeVolume(element: Bernstein[]): number {
  let splits = 0;
  const integrate = (form: Bernstein[], depth: number): number => {
    const settled = settledConeVolume(bezierPatch(form));
    if (settled !== undefined) return settled;
    if (++splits > MAX_SPLITS || depth > MAX_DEPTH) return Number.NaN;
    const axis = steepestAxis({ counts: form[3].counts, values: form[3].values.map(Math.log) });
    const parts = form.map((channel) => halves(channel, axis));
    return (
      integrate(
        parts.map(([lower]) => lower),
        depth + 1,
      ) +
      integrate(
        parts.map(([, upper]) => upper),
        depth + 1,
      )
    );
  };
  return integrate(element, 0);
}

function faceVolume(surface: Patch): number {
  const settled = settledConeVolume(surface);
  if (settled !== undefined) return settled;
  let sum = 0;
  for (const element of elementsOf(surface)) {
    sum += rationalConeVolume(bezierForm(surface, element));
    if (Number.isNaN(sum)) break;
  }
  return sum;
}

/**
 * The integral of the Jacobian of a patch from `unitPatch`, taken over its faces by the divergence theorem. Not a number
 * if the weights are too extreme to integrate.
 */
export function signedVolume(unit: Patch): number {
  let sum = 0;
  for (let side = 0; side < SIDES.length && !Number.isNaN(sum); side++)
    sum += outwardSign(side) * faceVolume(facePatch(unit, side));
  return sum;
}
