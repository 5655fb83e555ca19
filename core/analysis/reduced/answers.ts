import { secondsSince } from "../../base/clock.ts";
import type { Result } from "../../physics/seam/problem.ts";
import { type Audit, type Calibration, estimateOf } from "./calibration.ts";
import type { ReducedModel } from "./model.ts";
import { ReducedSolver } from "./reduced-solver.ts";
import { largestChange, type Snapshot } from "./snapshots.ts";
import { type Parameters, type Sweep, unlessDoubtful } from "./sweep.ts";

/** A model that has passed its audits. */
export interface Reduction {
  model: ReducedModel;
  calibration: Calibration;
  /** The mesh's error in any case that the model answers. Without it, the mesh is reviewed for each answer. */
  meshError?: number;
}

export type AuditCase = Pick<Snapshot, "field" | "size" | "result"> & { parameters: Parameters };

/** Sets the model's answers against full solves. A case that it refuses gives no audit. */
export function audit(sweep: Sweep, model: ReducedModel, cases: AuditCase[]): Audit[] {
  const solver = new ReducedSolver(sweep, model, true);
  return cases.flatMap(({ parameters, field, size, result }) => {
    const answer = solver.answer(parameters, Number.MAX_VALUE);
    if (!answer) return [];
    let worst = 0;
    for (let at = 0; at < field.length; at++) worst = Math.max(worst, Math.abs(answer.field[at] - field[at]));
    return { ...answer.doubt, gap: Math.max(worst && worst / size, largestChange(sweep, answer.result, result)) };
  });
}

/** A result for each case that is within the accuracy beyond doubt. On a team of one. */
export function answerCases(sweep: Sweep, reduction: Reduction, cases: Parameters[]): (Result | undefined)[] {
  const { model, calibration, meshError } = reduction;
  const accuracy = sweep.options.accuracy as number;
  const solver = new ReducedSolver(sweep, model);
  const answers = cases.map((parameters) => {
    const start = performance.now();
    const answer = solver.answer(parameters, calibration.mostScore * calibration.usual.misfit);
    const error = answer ? estimateOf(calibration, answer.doubt) : Infinity;
    if (!answer || !(error + (meshError ?? 0) <= accuracy)) return undefined;
    const field = meshError === undefined ? answer.field.slice() : answer.field;
    return { ...answer, field, error, spent: secondsSince(start) };
  });
  // Only now, since a review frees the solver's memory.
  return answers.map((answer, index) => {
    if (!answer) return undefined;
    const start = performance.now();
    const { result } = answer;
    const own =
      meshError === undefined ? unlessDoubtful(() => sweep.reviewed(cases[index], answer)) : sweep.unreviewed(result);
    const estimatedError = answer.error + (meshError ?? own?.figures.estimatedError ?? Infinity);
    if (!own || !(estimatedError <= accuracy)) return undefined;
    const seconds = { ...own.seconds, total: answer.spent + secondsSince(start) };
    return { ...own, figures: { ...own.figures, estimatedError }, seconds };
  });
}
