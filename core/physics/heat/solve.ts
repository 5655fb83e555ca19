import { secondsSince } from "../../base/clock.ts";
import { InputError } from "../../base/errors.ts";
import type { ScalarEquation, ScalarSystem } from "../../spaces/scalar-system.ts";
import { Floating } from "../../spaces/scalar-system.ts";
import type { Space } from "../../spaces/space.ts";
import { checkedField } from "../seam/formulas.ts";
import type { Result, SolveOptions } from "../seam/problem.ts";
import { poseHeat } from "./coefficients.ts";
import type { HeatFigures } from "./figures.ts";
import { HEAT_OBJECTIVES, measureHeat } from "./figures.ts";
import type { HeatProblem } from "./problem.ts";
import { HEAT_FORMULAS } from "./problem.ts";

function relativeError(
  space: Space,
  field: Float64Array,
  { exact, parameters }: HeatProblem,
  warnings: string[],
): number | undefined {
  if (exact === undefined) return undefined;
  const norms = space.errorNorms(field, checkedField(exact, HEAT_FORMULAS.exact, parameters));
  if (norms.exact > 0) return norms.error / norms.exact;
  warnings.push("the exact solution is zero, so relativeL2Error holds the absolute error");
  return norms.error;
}

function assemble(space: Space, equation: ScalarEquation): ScalarSystem {
  try {
    return space.scalarSystem(equation);
  } catch (error) {
    if (!(error instanceof Floating)) throw error;
    throw new InputError(
      `the problem has no unique solution: ${error.part} has no fixed temperature and no convection; give one of its faces either`,
    );
  }
}

export function solveHeat(space: Space, problems: HeatProblem[], options: SolveOptions): Result<HeatFigures>[] {
  const posed = problems.map((problem) => poseHeat(problem, space.bodies));
  const system = assemble(space, posed[0]);
  return problems.map((problem, index) => {
    const start = performance.now();
    const { measures, gradients: objectives = [] } = problem;
    const gradients = objectives.map((name) => HEAT_OBJECTIVES[name]);
    const solution = system.solve(posed[index], { ...options, flows: measures !== undefined, gradients });
    const { field, iterations, residual } = solution;
    system.review(posed[index], field);
    const { min, max } = space.rangeOf(field);
    const warnings = [...space.warnings];
    const relativeL2Error = relativeError(space, field, problem, warnings);
    const figures = {
      ...space.facts,
      ...{ meanTemperature: solution.mean, minTemperature: min, maxTemperature: max, energy: solution.energy },
      ...(relativeL2Error !== undefined && { relativeL2Error }),
      ...{ iterations, residual },
      ...(measures && measureHeat(space, solution, measures)),
    };
    const temperature = options.field ? space.keep(field) : undefined;
    const named = objectives.toSorted().map((name) => [name, solution.gradients?.[HEAT_OBJECTIVES[name]]]);
    return {
      ...{ figures, warnings },
      ...(solution.gradients && { gradients: Object.fromEntries(named) }),
      ...(temperature && { fields: { temperature } }),
      ...(solution.system && { system: solution.system }),
      seconds: { ...solution.seconds, total: secondsSince(start) },
    };
  });
}
