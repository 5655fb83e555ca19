import { secondsSince } from "../../base/clock.ts";
import type { ScalarSystem } from "../../spaces/scalar-system.ts";
import type { Space } from "../../spaces/space.ts";
import type { Result, SolveOptions } from "../seam/problem.ts";
import { boundsOf } from "./bounds.ts";
import { assemble, heatPoser } from "./coefficients.ts";
import type { HeatFigures } from "./figures.ts";
import { HEAT_OBJECTIVES } from "./figures.ts";
import { firstGuess, settle } from "./nonlinear.ts";
import type { HeatProblem } from "./problem.ts";
import { isNonlinear } from "./problem.ts";
import type { SolvedHeat } from "./result.ts";
import { heatResult } from "./result.ts";
import { solveTransient } from "./transient.ts";

function solveSteady(
  space: Space,
  problem: HeatProblem,
  options: SolveOptions,
  shared: { system?: ScalarSystem },
): SolvedHeat {
  const { measures, gradients = [], boundary, parameters } = problem;
  const request = {
    ...options,
    flows: measures !== undefined,
    gradients: gradients.map((name) => HEAT_OBJECTIVES[name]),
  };
  const pose = heatPoser(space, problem);
  if (isNonlinear(problem, boundary, parameters)) {
    const start = firstGuess(problem);
    const iteration = { start, request, accuracy: options.accuracy, out: space.vectors.create(), reported: true };
    const solution = settle(space, { ...iteration, pose: (state) => pose({ state }) });
    const solved = heatResult(space, problem, options, solution, boundsOf(problem, pose({ state: start })));
    if (options.accuracy !== undefined) solved.result.figures.estimatedError = solution.unsettled;
    return solved;
  }
  const posed = pose({});
  shared.system ??= assemble(space, posed);
  const solution = shared.system.solve(posed, request);
  shared.system.review(posed, solution.field);
  return heatResult(space, problem, options, solution, boundsOf(problem, posed));
}

/** Problems that differ only in their loads may pass one `shared` object, which keeps their matrix. */
export function solveTemperature(
  space: Space,
  problem: HeatProblem,
  options: SolveOptions,
  shared: { system?: ScalarSystem } = {},
): SolvedHeat {
  const start = performance.now();
  const solved = problem.time ? solveTransient(space, problem, options) : solveSteady(space, problem, options, shared);
  solved.result.seconds.total = secondsSince(start);
  return solved;
}

export function solveHeat(space: Space, problems: HeatProblem[], options: SolveOptions): Result<HeatFigures>[] {
  const shared = {};
  return problems.map((problem) => solveTemperature(space, problem, options, shared).result);
}
