import { mapTriple, type Triple } from "../../../base/triple.ts";
import { boundingBox, diagonalOf } from "../../../geometry/primitives/box.ts";
import { breakpoints } from "../../../geometry/splines/knots.ts";
import {
  type ControlPointGradient,
  type Face,
  type Model,
  normalAxisOf,
  type Patch,
  patchOf,
} from "../../../geometry/splines/model.ts";
import { compositeGaussRule, type GaussRule } from "../../../numerics/gauss.ts";
import { pieceRule } from "../assembly/piece-rule.ts";
import { type Grid, inBatches, sliceGrid } from "../assembly/sampling.ts";
import type { Tables } from "../assembly/tables.ts";
import { hostOf, type Workspace } from "../assembly/workspace.ts";
import type { PlanAxis } from "../plan/plan.ts";
import { PullBack } from "./pull-back.ts";
import { type Term, volumeTerm } from "./terms.ts";

/** Samples along w in a task. */
const PLANES = 24;
/** Of a patch's size: about the square root of the rounding error. */
const RELATIVE_STEP = 3e-8;

/** One term on one grid, with the weights along each direction. */
export interface TermOnGrid {
  patch: number;
  term: Term;
  grid: Grid;
  weights: Grid;
  /** A further factor for each sample. */
  shares?: Float64Array;
}

/** For differences of the fields on a patch. */
export const differenceStep = ({ points }: Patch): number => RELATIVE_STEP * diagonalOf(boundingBox(points));

/**
 * Gauss's own points give the exact derivative of its sums. On finer meshes one point fewer misses only the product of
 * the two highest coefficients, and costs half as much or less.
 */
const pointsOf = ({ method }: Workspace, { degree, elementsPerSpan }: PlanAxis): number =>
  method === "gauss" || elementsPerSpan < 4 || degree < 2 ? degree + 1 : degree;

const meshRules = (workspace: Workspace, patch: number): Triple<GaussRule> =>
  mapTriple(workspace.layouts[patch].axes, (axis) => compositeGaussRule(axis.breaks, pointsOf(workspace, axis)));

/** Exact for the Jacobian of a polynomial patch. */
const jacobianRules = ({ axes }: Patch): Triple<GaussRule> =>
  mapTriple(axes, (axis) => compositeGaussRule(breakpoints(axis), Math.ceil(1.5 * axis.degree)));

function inLayers(rules: Triple<GaussRule>, patch: number, term: Term): TermOnGrid[] {
  const [grid, weights] = (["points", "weights"] as const).map((key) => mapTriple(rules, (rule) => rule[key]));
  return Array.from({ length: Math.ceil(grid[2].length / PLANES) }, (_, layer) => {
    const [own, factors] = [grid, weights].map((whole) => sliceGrid(whole, 2, layer * PLANES, (layer + 1) * PLANES));
    return { patch, term, grid: own, weights: factors };
  });
}

export const bodySums = (workspace: Workspace, patch: number, term: Term): TermOnGrid[] =>
  inLayers(meshRules(workspace, patch), patch, term);

/** The functions add up to one, so their loads add up to the weights. */
function ruleOf(tables: Tables): GaussRule {
  const { blocks, entries } = tables.loads(tables.axis.size);
  const weights = new Float64Array(tables.points.length);
  for (const { rows, column, columns, offset } of blocks) {
    for (let at = 0; at < rows * columns; at++) weights[column + Math.floor(at / rows)] += entries[offset + at];
  }
  return { points: tables.points, weights };
}

/** Over a face, or a piece of one. */
export function faceSums(workspace: Workspace, face: Face, term: Term): TermOnGrid[] {
  const host = hostOf(workspace, face);
  const piece = host === face ? undefined : pieceRule(workspace, face);
  const rules = piece ? mapTriple(piece.tables, ruleOf) : meshRules(workspace, patchOf(host));
  rules[normalAxisOf(host)] = { points: Float64Array.of(host % 2), weights: Float64Array.of(1) };
  const plane = rules[0].points.length * rules[1].points.length;
  return inLayers(rules, patchOf(host), term).map((sum, layer) => ({
    ...sum,
    shares: piece?.shares.subarray(layer * PLANES * plane),
  }));
}

/** The volume, as the functional numbered `index`. */
export const volumeSums = (workspace: Workspace, { patches }: Model, index: number): TermOnGrid[] =>
  patches.flatMap((shape, patch) => {
    const rules = shape.weights ? meshRules(workspace, patch) : jacobianRules(shape);
    return inLayers(rules, patch, volumeTerm(workspace, patch, index));
  });

function addUp({ team, shapes }: Workspace, sum: TermOnGrid, gradients: Float64Array[]): Float64Array[] {
  const { patch, term, grid, shares } = sum;
  const [u, v, w] = sum.weights;
  const pullBack = new PullBack(team, shapes[patch], grid);
  inBatches(team, grid, 2, (batch, first) => {
    const weights = team.scratch.take(u.length * v.length * batch[2].length);
    for (let line = 0, at = 0; at < weights.length; line++) {
      const across = v[line % v.length] * w[first + Math.floor(line / v.length)];
      for (let i = 0; i < u.length; i++) weights[at++] = across * u[i];
    }
    for (let at = 0; shares && at < weights.length; at++) weights[at] *= shares[first * u.length * v.length + at];
    term(batch, weights, (index, derivatives) =>
      team.scratch.frame(() => pullBack.add(batch, derivatives, gradients[index])),
    );
  });
  return gradients;
}

/** The derivatives of `count` functionals by the control points. */
export function gradientsFrom(
  workspace: Workspace,
  { patches }: Model,
  sums: TermOnGrid[],
  count: number,
): ControlPointGradient[] {
  const zeros = ({ points }: Patch): Float64Array[] =>
    Array.from({ length: count }, () => new Float64Array(points.length));
  const parts = workspace.team.map(sums.length, (task) =>
    addUp(workspace, sums[task], zeros(patches[sums[task].patch])),
  );
  const totals = patches.map(zeros);
  for (const [task, { patch }] of sums.entries()) {
    for (const [index, part] of parts[task].entries()) {
      for (let at = 0; at < part.length; at++) totals[patch][index][at] += part[at];
    }
  }
  return Array.from({ length: count }, (_, index) => totals.map((own) => own[index]));
}
