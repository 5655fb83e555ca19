import { InputError } from "../../base/errors.ts";
import { compileField } from "../../base/expression/compile.ts";
import type { Field, Formula, Points } from "../../base/field.ts";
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

function coordinatesOf(nets: Float64Array[]): Points {
  const count = nets.reduce((sum, { length }) => sum + length / 3, 0);
  const [x, y, z] = [0, 1, 2].map(() => new Float64Array(count));
  let point = 0;
  for (const net of nets) {
    for (let at = 0; at < net.length; at += 3, point++) {
      x[point] = net[at];
      y[point] = net[at + 1];
      z[point] = net[at + 2];
    }
  }
  return { x, y, z };
}

function valuesAt(field: Field, points: Points): Float64Array {
  const values = new Float64Array(points.x.length);
  field.evaluate(points, values);
  return values;
}

export const atControlPoints = (field: Field, points: Float64Array): Float64Array =>
  valuesAt(field, coordinatesOf([points]));

/** `shares` has an array for each of the others, with a number for each control point. */
function blendPatches([first, ...others]: Patch[], shares: Float64Array[]): Pick<Patch, "points" | "weights"> {
  if (others.length === 0) return first;
  const points = first.points.slice();
  const weightAt = ({ weights }: Patch, point: number): number => weights?.[point] ?? 1;
  const rational = [first, ...others].some((patch) => patch.weights);
  const weights = rational ? (first.weights?.slice() ?? new Float64Array(points.length / 3).fill(1)) : undefined;
  others.forEach((other, index) => {
    for (let point = 0; point < points.length / 3; point++) {
      const share = shares[index][point];
      for (let at = 3 * point; at < 3 * point + 3; at++) points[at] += share * (other.points[at] - first.points[at]);
      if (weights) weights[point] += share * (weightAt(other, point) - weightAt(first, point));
    }
  });
  if (weights?.some((weight) => weight <= 0)) throw new InputError("shape.blend makes a weight that is not positive");
  return { points, weights };
}

/**
 * Makes shapes from the models, for any parameters. Shared control points move alike, so a shape has the first model's
 * topology.
 */
export function shaperOf(rule: ShapeRule, models: Model[]): (parameters: Parameters) => Model {
  const stored = coordinatesOf(models[0].patches.map(({ points }) => points));
  return (parameters) => {
    const shares = sharesOf(rule).map((formula) => valuesAt(compileField(formula, parameters), stored));
    const ranges: [number, number][] = [];
    const blends = models[0].patches.map(({ points }, index) => {
      const from = ranges.at(-1)?.[1] ?? 0;
      ranges.push([from, from + points.length / 3]);
      return blendPatches(
        models.map((model) => model.patches[index]),
        shares.map((all) => all.subarray(...ranges[index])),
      );
    });
    const blended = shares.length > 0 ? coordinatesOf(blends.map(({ points }) => points)) : stored;
    const [x, y, z] = (rule.displacement ? movesOf(rule) : [0, 0, 0]).map((formula) =>
      valuesAt(compileField(formula, parameters), blended),
    );
    const patches = blends.map(({ points: net, weights }, index) => {
      const points = new Float64Array(net.length);
      let finite = true;
      for (let at = 0, point = ranges[index][0]; at < net.length; at += 3, point++) {
        points[at] = net[at] + x[point];
        points[at + 1] = net[at + 1] + y[point];
        points[at + 2] = net[at + 2] + z[point];
        finite &&= Number.isFinite(points[at] + points[at + 1] + points[at + 2]);
      }
      if (!finite) throw new InputError(`shape gives patch ${index} a control point that is not finite`);
      return { axes: models[0].patches[index].axes, points, ...(weights && { weights }) };
    });
    return { ...models[0], patches };
  };
}

export const shapeOf = (rule: ShapeRule, models: Model[], parameters: Parameters): Model =>
  shaperOf(rule, models)(parameters);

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
