import { InputError } from "../../base/errors.ts";
import { boundingBox, diagonalOf } from "../../geometry/primitives/box.ts";
import type { ControlPointGradient, Model, Patch } from "../../geometry/splines/model.ts";
import type { Parameters } from "./parameters.ts";
import { type ShapeRule, shapeOf } from "./shape.ts";

/** Of a patch's size. A step that moves a control point further is too long for a derivative. */
const LONGEST_MOVE = 1e-4;

interface Sample {
  value: number;
  patches: Patch[];
}

const isNear = (a: Patch, b: Patch): boolean => {
  const limit = LONGEST_MOVE * diagonalOf(boundingBox(a.points));
  return a.points.every((x, at) => Math.abs(x - b.points[at]) <= limit);
};

/** Shapes just ahead of and behind a value. The step suits the shape, since a parameter may have any unit. */
function samplesAround(value: number, sampleAt: (value: number) => Sample): [Sample, Sample] | undefined {
  const beside = (change: number): Sample => {
    try {
      return sampleAt(value + change);
    } catch (error) {
      // At the edge of an expression's domain, the difference is one-sided.
      if (error instanceof InputError) return sampleAt(value);
      throw error;
    }
  };
  const shortest = Math.max(1e-30, 1e-12 * Math.abs(value));
  for (let step = 1e-6 * Math.max(1, Math.abs(value)); step >= shortest; step /= 10) {
    const [ahead, behind] = [beside(step), beside(-step)];
    if (ahead.value > behind.value && ahead.patches.every((patch, index) => isNear(patch, behind.patches[index]))) {
      return [ahead, behind];
    }
  }
  return undefined;
}

/** For each of `gradients`, the derivative by one parameter. The control points' own is a central difference. */
export function chainToParameter(
  rule: ShapeRule,
  models: Model[],
  parameters: Parameters,
  name: string,
  gradients: ControlPointGradient[],
): number[] {
  const samples = samplesAround(parameters[name], (value) => ({
    value,
    patches: shapeOf(rule, models, { ...parameters, [name]: value }).patches,
  }));
  if (!samples) throw new InputError(`there is no derivative by ${name}, since the shape jumps at this value`);
  const [ahead, behind] = samples.map(({ patches }) => patches);
  if (ahead.some(({ weights }, patch) => weights?.some((weight, point) => weight !== behind[patch].weights?.[point]))) {
    throw new InputError(`there is no derivative by ${name}, which blends models whose weights differ`);
  }
  return gradients.map((gradient) => {
    let sum = 0;
    for (const [patch, slopes] of gradient.entries()) {
      for (let at = 0; at < slopes.length; at++)
        sum += slopes[at] * (ahead[patch].points[at] - behind[patch].points[at]);
    }
    return sum / (samples[0].value - samples[1].value);
  });
}
