import { InputError } from "../base/errors.ts";
import type { ControlPointGradient } from "../geometry/splines/model.ts";
import { describeFace, type Model } from "../geometry/splines/model.ts";
import { faceGrid, forEachOnFace } from "../geometry/topology/glue.ts";
import { sharedPoints, sumOverCopies } from "../geometry/topology/shared-points.ts";
import type { Member } from "../study/family/member.ts";
import type { Study } from "../study/schema/schema.ts";
import { compileTest } from "../study/selection/tests.ts";
import { selectFaces } from "../study/selection/whole-faces.ts";
import { chainToParameter } from "../study/sweep/chain.ts";
import type { Parameters } from "../study/sweep/parameters.ts";
import { atControlPoints, type ShapeRule, shapeOf } from "../study/sweep/shape.ts";

type Settings = NonNullable<Study["optimize"]>;

/** The shapes that an optimization may choose from, by variables that each run from 0 to 1. */
export interface DesignSpace {
  start: number[];
  shapeAt(x: number[]): Model;
  parametersAt(x: number[]): Parameters | undefined;
  /** For each gradient, the slopes by the variables. */
  slopesAt(x: number[], gradients: ControlPointGradient[]): number[][];
}

function parameterSpace(
  ranges: NonNullable<Settings["parameters"]>,
  rule: ShapeRule,
  models: Model[],
  given: Parameters,
): DesignSpace {
  const variables = Object.entries(ranges).map(([name, { from, to }]) => ({ name, from, width: to - from }));
  if (variables.length === 0)
    throw new InputError("optimize.parameters: this is empty. Name a parameter and its bounds");
  const parametersAt = (x: number[]): Parameters => ({
    ...given,
    ...Object.fromEntries(variables.map(({ name, from, width }, at) => [name, from + x[at] * width])),
  });
  return {
    start: variables.map(({ name, from, width }) => (given[name] - from) / width),
    parametersAt,
    shapeAt: (x) => shapeOf(rule, models, parametersAt(x)),
    slopesAt(x, gradients): number[][] {
      const rows = variables.map(({ name }) => chainToParameter(rule, models, parametersAt(x), name, gradients));
      return gradients.map((_, which) => rows.map((row, at) => row[which] * variables[at].width));
    },
  };
}

function controlPointSpace(
  settings: NonNullable<Settings["controlPoints"]>,
  base: Member,
  model: Model,
  given?: Parameters,
): DesignSpace {
  const { on, where, along, maxMove } = settings;
  const shared = sharedPoints(model, base.topology);
  const { layouts, owners, unmatched } = shared;
  if (unmatched.length > 0) {
    const faces = unmatched[0].faces.map(describeFace).join(" and ");
    throw new InputError(
      `optimize.controlPoints: ${faces} have different degrees, so they would come apart. Optimize parameters`,
    );
  }
  const onFaces = new Set<number>();
  for (const face of on === undefined ? [] : selectFaces(on, ["optimize", "controlPoints", "on"], base)) {
    forEachOnFace(faceGrid(layouts, face), (point) => onFaces.add(owners[point]));
  }
  const test = compileTest(where ?? "1");
  const passes = base.model.patches.flatMap(({ points }) => [...atControlPoints(test, points)]);
  const chosen = [...new Set(owners)].filter((point) => passes[point] && (on === undefined || onFaces.has(point)));
  if (chosen.length === 0) throw new InputError("optimize.controlPoints: this matches no control point");
  const axes = [...new Set(along)].map((axis) => "xyz".indexOf(axis)).filter((axis) => axis < 2 || !model.planar);
  if (axes.length === 0) throw new InputError("optimize.controlPoints.along: the model is planar. Move along x or y");
  const places = chosen.flatMap((point) => axes.map((axis) => 3 * point + axis));
  return {
    start: places.map(() => 0.5),
    parametersAt: () => given,
    shapeAt(x): Model {
      const moves = new Float64Array(3 * owners.length);
      for (const [at, place] of places.entries()) moves[place] = (2 * x[at] - 1) * maxMove;
      const patches = model.patches.map((patch, index) => ({
        ...patch,
        points: patch.points.map(
          (value, at) => value + moves[3 * owners[layouts[index].offset + Math.floor(at / 3)] + (at % 3)],
        ),
      }));
      return { ...model, patches };
    },
    slopesAt: (_, gradients) =>
      gradients.map((gradient) => {
        const sums = sumOverCopies(shared, gradient).flatMap((own) => [...own]);
        return places.map((place) => 2 * maxMove * sums[place]);
      }),
  };
}

/** `bases` are the study's model and any that are blended into it. */
export function designSpaceOf(
  { parameters, controlPoints }: Settings,
  rule: ShapeRule,
  bases: Member[],
  given?: Parameters,
): DesignSpace {
  const models = bases.map(({ model }) => model);
  if (controlPoints) return controlPointSpace(controlPoints, bases[0], shapeOf(rule, models, given ?? {}), given);
  return parameterSpace(parameters ?? {}, rule, models, given ?? {});
}
