import type { Field } from "../../../base/field.ts";
import { mapTriple, type Triple } from "../../../base/triple.ts";
import { gaussRule, legendreValues } from "../../../numerics/gauss.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { alongAllAxes, denseMap, type LinearMap, type Machine } from "../../../numerics/kernels/linear-map.ts";
import { bezierPointCount } from "../plan/size.ts";
import type { StiffnessForm } from "./contraction.ts";
import { sampleDiffusion, sampleVolumes, scaleComponents } from "./integrands.ts";
import { gaussCells } from "./rule.ts";
import { type Grid, sampleShape } from "./sampling.ts";
import { tablesFor } from "./tables.ts";
import type { Workspace } from "./workspace.ts";

const FIT_TOLERANCE = 1e-14;
const MOST_FIT_STEPS = 200;

/** Between Legendre coefficients and Gauss points on one element. */
interface FitSpace {
  toPoints: Triple<LinearMap>;
  toMoments: Triple<LinearMap>;
}

function fitSpace({ scratch }: Machine, orders: Triple<number>, counts: Triple<number>): FitSpace {
  const maps = mapTriple(orders, (order, direction) => {
    const count = counts[direction];
    const { points, weights } = gaussRule(count);
    const [values, moments] = [scratch.take(count * order), scratch.take(count * order)];
    points.forEach((t, point) => {
      legendreValues(order, t).forEach((value, k) => {
        values[k * count + point] = value;
        moments[point * order + k] = value * weights[point];
      });
    });
    return [denseMap(count, order, values), denseMap(order, count, moments)];
  });
  return { toPoints: mapTriple(maps, (pair) => pair[0]), toMoments: mapTriple(maps, (pair) => pair[1]) };
}

/**
 * Replaces the samples of the denominator d on one element by those of d·W, where W is the fit of 1/d weighted by d:
 * ∫ d W B = ∫ B for every B of the fit's degree. The Gram matrix weighted by 1/d is nearly the inverse of that
 * weighted by d, so conjugate gradients take few steps.
 */
function fitReciprocal(machine: Machine, { toPoints, toMoments }: FitSpace, denominator: Float64Array): void {
  const { kernels, scratch } = machine;
  const size = toMoments[0].rows * toMoments[1].rows * toMoments[2].rows;
  const reciprocal = scratch.take(denominator.length);
  for (let at = 0; at < denominator.length; at++) reciprocal[at] = denominator[at] > 0 ? 1 / denominator[at] : 0;
  const [fit, residual, direction, work] = [0, 1, 2, 3].map(() => scratch.take(size).fill(0));
  const gram = (weight: Float64Array, input: Float64Array): void =>
    scratch.frame(() => {
      const values = alongAllAxes(machine, toPoints, input, [0, 1, 2]);
      scaleComponents(machine, values, weight);
      work.set(alongAllAxes(machine, toMoments, values));
    });
  const dot = (a: Float64Array, b: Float64Array): number => kernels.dot(size, addressOf(a), addressOf(b));
  const combine = (out: Float64Array, a: Float64Array, factor: number, b: Float64Array): void =>
    kernels.combine(size, addressOf(out), addressOf(a), factor, addressOf(b));
  residual[0] = 1;
  for (let step = 0, previous = 1; step < MOST_FIT_STEPS && dot(residual, residual) > FIT_TOLERANCE ** 2; step++) {
    gram(reciprocal, residual);
    const alignment = dot(residual, work);
    if (!(alignment > 0)) break;
    combine(direction, work, alignment / previous, direction);
    previous = alignment;
    gram(denominator, direction);
    const length = alignment / dot(direction, work);
    combine(fit, fit, length, direction);
    combine(residual, residual, -length, work);
  }
  scaleComponents(machine, denominator, alongAllAxes(machine, toPoints, fit, [0, 1, 2]));
}

/** Fits each element of a layer that is one element thick. */
function fitLayer(machine: Machine, space: FitSpace, grid: Grid, denominator: Float64Array): void {
  const [countU, countV, countW] = space.toPoints.map(({ rows }) => rows);
  const element = machine.scratch.take(countU * countV * countW);
  const lineStart = (line: number): number =>
    (Math.floor(line / countV) * grid[1].length + (line % countV)) * grid[0].length;
  for (let v = 0; v < grid[1].length; v += countV) {
    for (let corner = v * grid[0].length; corner < (v + 1) * grid[0].length; corner += countU) {
      for (let line = 0; line < countV * countW; line++) {
        const start = corner + lineStart(line);
        for (let u = 0; u < countU; u++) element[line * countU + u] = denominator[start + u];
      }
      machine.scratch.frame(() => fitReciprocal(machine, space, element));
      for (let line = 0; line < countV * countW; line++) {
        const start = corner + lineStart(line);
        for (let u = 0; u < countU; u++) denominator[start + u] = element[line * countU + u];
      }
    }
  }
}

/**
 * The paper's method. Each entry's integrand F/d is replaced by its polynomial fit, weighted by d, whose integral is
 * ∫ F W. That is a polynomial, so enough Gauss points give it exactly. The denominator d is |J|, times w⁶ on a
 * rational patch with weight function w.
 */
export function bezierForm(
  { team, plan, layouts, shapes }: Workspace,
  patch: number,
  coefficient: Field,
): StiffnessForm {
  const { axes } = layouts[patch];
  const { subdivide, raiseDegree } = plan.bezier;
  const rational = shapes[patch].weights !== undefined;
  const orders = mapTriple(axes, ({ degree }) => 3 * degree - 2 + raiseDegree);
  const counts = mapTriple(axes, (axis) => bezierPointCount(axis.degree, axis.geometryDegree, rational, raiseDegree));
  const sample = (grid: Grid): Float64Array => {
    const samples = sampleShape(team, shapes[patch], grid);
    const tensor = sampleDiffusion(team, samples, coefficient);
    const factors = sampleVolumes(team, samples);
    for (let power = 0; samples.weights && power < 6; power++) scaleComponents(team, factors, samples.weights);
    fitLayer(team, fitSpace(team, orders, counts), grid, factors);
    scaleComponents(team, tensor, factors);
    return tensor;
  };
  const tables = mapTriple(axes, (axis, direction) =>
    tablesFor(axis, gaussCells(axis.firstFunction.length, counts[direction], 2 ** subdivide)),
  );
  return { tables, sample, planesTogether: counts[2] };
}
