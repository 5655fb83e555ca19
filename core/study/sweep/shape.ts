import { InputError } from "../../base/errors.ts";
import { compileField } from "../../base/expression/compile.ts";
import type { Field, Formula } from "../../base/field.ts";
import { determinantAt, evaluatePatch } from "../../geometry/splines/evaluate.ts";
import { type Model, type Patch, patchOf } from "../../geometry/splines/model.ts";
import { withThickness } from "../../geometry/splines/planar.ts";
import type { Topology } from "../../geometry/topology/types.ts";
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

const handednessOf = (patch: Patch): number =>
  Math.sign(determinantAt(evaluatePatch(patch, [[0.5], [0.5], [0.5]]).jacobians, 0));

/** A patch that is mirrored as a whole looks sound by itself, but lies inside a neighbour that is not. */
export function checkNotInsideOut(shape: Model, base: Model, { interfaces }: Topology): void {
  const turns = shape.patches.map((patch, index) => handednessOf(patch) * handednessOf(base.patches[index]));
  for (const { faces } of interfaces) {
    const [turned, kept] = faces.map(patchOf).sort((a, b) => turns[a] - turns[b]);
    if (turns[turned] * turns[kept] < 0) {
      throw new InputError(`the shape is folded: patch ${turned} is turned inside out, and overlaps patch ${kept}`);
    }
  }
}

/** A planar model gets its thickness last, since selectors and `shape` see it flat. */
export const solvedShape = (model: Model, { thickness = 1 }: { thickness?: number }): Model =>
  model.planar ? withThickness(model, thickness) : model;
