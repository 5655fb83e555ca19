import { checkExportable, globalSystem } from "../assembly/global-system.ts";
import { copyField, createWorkspace, type Workspace } from "../assembly/workspace.ts";
import { judgeShape, measurePatch } from "../geometry/check.ts";
import type { Method, Plan } from "../plan/plan.ts";
import type { Team } from "../pool/team.ts";
import { Indefinite } from "../solver/conjugate-gradients.ts";
import type { Model } from "../splines/model.ts";
import { errorNorms } from "./error-norm.ts";
import { extremesOf } from "./extremes.ts";
import { compileHeatFields, type HeatFields } from "./heat-fields.ts";
import { HeatSystem } from "./heat-system.ts";
import type { HeatProblem } from "./problem.ts";
import type { HeatResult, SolveOptions } from "./result.ts";

export interface HeatTask {
  plan: Plan;
  problem: HeatProblem;
  model: Model;
  options?: SolveOptions;
}

const secondsSince = (start: number): number => (performance.now() - start) / 1000;

function relativeError(
  workspace: Workspace,
  field: Float64Array,
  { exact }: HeatFields,
  warnings: string[],
): number | undefined {
  if (!exact) return undefined;
  const norms = errorNorms(workspace, field, exact);
  if (norms.exact > 0) return norms.error / norms.exact;
  warnings.push("the exact solution is zero, so relativeL2Error holds the absolute error");
  return norms.error;
}

function solveWith(
  team: Team,
  { plan, problem, model, options = {} }: HeatTask,
  method: Method,
  storageBytes: number,
): HeatResult {
  const start = performance.now();
  const fields = compileHeatFields(problem, model.patches.length);
  const { volume, warnings } = judgeShape(
    team.map(model.patches.length, (patch) => measurePatch(model.patches[patch])),
  );
  const assembling = performance.now();
  const workspace = createWorkspace(team, plan, model, method);
  if (options.system) checkExportable(workspace);
  const system = new HeatSystem(workspace, fields, storageBytes);
  system.load(fields);
  const assemble = secondsSince(assembling);
  const solving = performance.now();
  const convergence = system.solve(options);
  const solve = secondsSince(solving);
  const [meanTemperature, energy] = [system.meanTemperature(), system.energy()];
  system.removeLevel();
  const temperature = system.rise;
  const { min, max } = extremesOf(workspace, temperature);
  const relativeL2Error = relativeError(workspace, temperature, fields, warnings);
  const reports = team.rank === 0;
  return {
    figures: {
      patches: model.patches.length,
      boundaryFaces: plan.boundaryFaces,
      dofs: plan.dofs,
      volume,
      meanTemperature,
      minTemperature: min,
      maxTemperature: max,
      energy,
      ...(relativeL2Error !== undefined && { relativeL2Error }),
      ...convergence,
    },
    warnings,
    ...(reports && options.field && { temperature: copyField(workspace, temperature) }),
    ...(reports && options.system && { system: globalSystem(workspace, system.matrix, system.heat, temperature) }),
    seconds: { assemble, solve, total: secondsSince(start) },
  };
}

/**
 * Solves one model. Every thread of the team calls it, and the first one's result is complete. `storageBytes` is what
 * the matrix may take; what does not fit is made again when it is needed.
 */
export function solveHeat(team: Team, task: HeatTask, storageBytes: number): HeatResult {
  try {
    return solveWith(team, task, task.plan.method, storageBytes);
  } catch (error) {
    // Gauss weights are positive, so its matrix is definite on any shape.
    if (!(error instanceof Indefinite) || task.plan.method !== "lookup") throw error;
    team.reset();
    return solveWith(team, task, "gauss", storageBytes);
  }
}
