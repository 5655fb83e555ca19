import { InputError } from "../errors.ts";
import { compileField } from "../expression/compile.ts";
import type { Field } from "../physics/field.ts";
import type { Formula } from "../physics/problem.ts";
import type { ControlPointGradient } from "../physics/result.ts";
import type { Model, Patch } from "../splines/model.ts";
import type { Parameters } from "./parameters.ts";

/** How parameters make a shape from one model, or from several of one family. */
export interface ShapeRule {
  /** For each model after the first, how far the shape moves from the first towards it. */
  blend?: Formula | Formula[];
  /** Added to the control points, after blending. */
  displacement?: { x: Formula; y: Formula; z: Formula };
}

export const sharesOf = ({ blend = [] }: ShapeRule): Formula[] => [blend].flat();
export const movesOf = ({ displacement }: ShapeRule): Formula[] =>
  displacement ? [displacement.x, displacement.y, displacement.z] : [];

export function atControlPoints(field: Field, points: Float64Array): Float64Array {
  const values = new Float64Array(points.length / 3);
  const [x, y, z] = [0, 1, 2].map((axis) => values.map((_, point) => points[3 * point + axis]));
  field.evaluate({ x, y, z }, values);
  return values;
}

function blendPatches([first, ...others]: Patch[], shares: Field[]): Patch {
  const points = first.points.slice();
  const weightAt = ({ weights }: Patch, point: number): number => weights?.[point] ?? 1;
  const rational = [first, ...others].some((patch) => patch.weights);
  const weights = new Float64Array(points.length / 3).map((_, point) => weightAt(first, point));
  others.forEach((other, index) => {
    atControlPoints(shares[index], first.points).forEach((share, point) => {
      for (let at = 3 * point; at < 3 * point + 3; at++) points[at] += share * (other.points[at] - first.points[at]);
      weights[point] += share * (weightAt(other, point) - weightAt(first, point));
    });
  });
  if (weights.some((weight) => weight <= 0)) throw new InputError("shape.blend makes a weight that is not positive");
  return { axes: first.axes, points, ...(rational && { weights }) };
}

/** Shared control points move alike, so the shape has the first model's topology. */
export function shapeOf(rule: ShapeRule, models: Model[], parameters: Parameters): Model {
  const [shares, moves] = [sharesOf(rule), movesOf(rule)].map((formulas) =>
    formulas.map((formula) => compileField(formula, parameters)),
  );
  const patches = models[0].patches.map((_, index) => {
    const patch = blendPatches(
      models.map((model) => model.patches[index]),
      shares,
    );
    const steps = moves.map((move) => atControlPoints(move, patch.points));
    const points = patch.points.map((x, at) => x + (steps[at % 3]?.[Math.floor(at / 3)] ?? 0));
    if (!points.every(Number.isFinite))
      throw new InputError(`shape gives patch ${index} a control point that is not finite`);
    return { ...patch, points };
  });
  return { ...models[0], patches };
}

/** For each of `gradients`, the derivative by one parameter. The control points' own is a central difference. */
export function chainToParameter(
  rule: ShapeRule,
  models: Model[],
  parameters: Parameters,
  name: string,
  gradients: ControlPointGradient[],
): number[] {
  const step = 1e-6 * Math.max(1e-3, Math.abs(parameters[name]));
  const [ahead, behind] = [step, -step].map(
    (change) => shapeOf(rule, models, { ...parameters, [name]: parameters[name] + change }).patches,
  );
  if (ahead.some(({ weights }, patch) => weights?.some((weight, point) => weight !== behind[patch].weights?.[point]))) {
    throw new InputError(`there is no derivative by ${name}, which blends models whose weights differ`);
  }
  return gradients.map((gradient) => {
    let sum = 0;
    for (const [patch, slopes] of gradient.entries()) {
      for (let at = 0; at < slopes.length; at++)
        sum += slopes[at] * (ahead[patch].points[at] - behind[patch].points[at]);
    }
    return sum / (2 * step);
  });
}
