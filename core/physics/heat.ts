import { checkExportable, globalSystem } from "../assembly/global-system.ts";
import { copyField, createWorkspace, type Workspace } from "../assembly/workspace.ts";
import { judgeShape, measurePatch } from "../geometry/check.ts";
import type { Method, Plan } from "../plan/plan.ts";
import type { Team } from "../pool/team.ts";
import { ShapeGradients } from "../sensitivity/shape-gradients.ts";
import { Indefinite } from "../solver/conjugate-gradients.ts";
import type { Model } from "../splines/model.ts";
import { errorNorms } from "./error-norm.ts";
import { extremesOf } from "./extremes.ts";
import { compileHeatFields, type HeatFields } from "./heat-fields.ts";
import { HeatSystem } from "./heat-system.ts";
import { measure } from "./measures.ts";
import type { HeatProblem } from "./problem.ts";
import type { HeatResult, SolveOptions } from "./result.ts";

export interface HeatTask {
  plan: Plan;
  problem: HeatProblem;
  /** Further problems that differ from it only in sources and boundary values, and so share its matrix. */
  variants?: HeatProblem[];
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

/** What the problems of one task share. */
interface Shared {
  system: HeatSystem;
  gradients: ShapeGradients;
  options: SolveOptions;
  shape: ReturnType<typeof judgeShape>;
}

function solveProblem(
  { system, gradients, options, shape }: Shared,
  problem: HeatProblem,
  fields: HeatFields,
): HeatResult {
  const { workspace } = system;
  const { team, plan, layouts } = workspace;
  const start = performance.now();
  system.load(fields);
  const assemble = secondsSince(start);
  const convergence = system.solve(options);
  const solve = secondsSince(start) - assemble;
  const [meanTemperature, energy] = [system.meanTemperature(), system.energy()];
  const measures = problem.measures && measure(system, problem, problem.measures);
  const differentiating = performance.now();
  const derivatives = problem.gradients?.length ? gradients.of(problem, options) : undefined;
  const extra = derivatives && { gradients: secondsSince(differentiating) };
  system.removeLevel();
  const temperature = system.rise;
  const { min, max } = extremesOf(workspace, temperature);
  const warnings = [...shape.warnings];
  const relativeL2Error = relativeError(workspace, temperature, fields, warnings);
  const reports = team.rank === 0;
  const result: Omit<HeatResult, "seconds"> = {
    figures: {
      patches: layouts.length,
      boundaryFaces: plan.boundaryFaces,
      dofs: plan.dofs,
      volume: shape.volume,
      meanTemperature,
      minTemperature: min,
      maxTemperature: max,
      energy,
      ...(relativeL2Error !== undefined && { relativeL2Error }),
      ...convergence,
      ...measures,
    },
    warnings,
    ...(derivatives && { gradients: derivatives }),
    ...(reports && options.field && { temperature: copyField(workspace, temperature) }),
    ...(reports && options.system && { system: globalSystem(workspace, system.matrix, system.heat, temperature) }),
  };
  // The others must not start on the next problem while the first thread copies this one out.
  team.meet();
  return { ...result, seconds: { assemble, solve, ...extra, total: secondsSince(start) } };
}

function solveWith(team: Team, task: HeatTask, method: Method, storageBytes: number): HeatResult[] {
  const { plan, model, options = {} } = task;
  const start = performance.now();
  const problems = [task.problem, ...(task.variants ?? [])];
  const fields = problems.map((problem) => compileHeatFields(problem, model.patches.length));
  const shape = judgeShape(team.map(model.patches.length, (patch) => measurePatch(model.patches[patch])));
  const checking = secondsSince(start);
  // Coefficients need not be far more exact than what the solver is told to leave.
  const workspace = createWorkspace(team, plan, model, method, Math.min(1e-8, options.tolerance ?? 0) / 100);
  if (options.system) checkExportable(workspace);
  const system = new HeatSystem(workspace, fields[0], storageBytes);
  const preparing = secondsSince(start);
  const shared = { system, gradients: new ShapeGradients(system, model), options, shape };
  const results = problems.map((problem, index) => solveProblem(shared, problem, fields[index]));
  results[0].seconds.assemble += preparing - checking;
  results[0].seconds.total += preparing;
  return results;
}

/**
 * Solves a task's problems. Every thread of the team calls it, and the first one's results are complete.
 * `storageBytes` is what
 * the matrix may take; what does not fit is made again when it is needed.
 */
export function solveHeat(team: Team, task: HeatTask, storageBytes: number): HeatResult[] {
  try {
    return solveWith(team, task, task.plan.method, storageBytes);
  } catch (error) {
    // Gauss weights are positive, so its matrix is definite on any shape.
    if (!(error instanceof Indefinite) || task.plan.method !== "lookup") throw error;
    team.reset();
    return solveWith(team, task, "gauss", storageBytes);
  }
}
