import type { Space } from "../../spaces/space.ts";
import { checkedField } from "../seam/formulas.ts";
import type { Result, SolveOptions } from "../seam/problem.ts";
import type { Bounds } from "./bounds.ts";
import { boundWarnings, withinBounds } from "./bounds.ts";
import type { HeatFigures, HeatSolution } from "./figures.ts";
import { HEAT_OBJECTIVES, measureHeat } from "./figures.ts";
import type { HeatProblem } from "./problem.ts";
import { HEAT_FORMULAS } from "./problem.ts";

export interface SolvedHeat {
  result: Result<HeatFigures>;
  /** The temperature, until the space's next solve. */
  field: Float64Array;
}

function relativeError(
  space: Space,
  field: Float64Array,
  { exact, parameters, time }: HeatProblem,
  warnings: string[],
): number | undefined {
  if (exact === undefined) return undefined;
  const norms = space.errorNorms(field, checkedField(exact, HEAT_FORMULAS.exact, parameters, { time: time?.end }));
  if (norms.exact > 0) return norms.error / norms.exact;
  warnings.push("the exact solution is zero, so relativeL2Error holds the absolute error");
  return norms.error;
}

/** The row and fields of a solution. Its `seconds.total` is left to the caller. */
export function heatResult(
  space: Space,
  problem: HeatProblem,
  options: SolveOptions,
  solution: HeatSolution,
  bounds: Bounds,
): SolvedHeat {
  const { measures, gradients: objectives = [] } = problem;
  const { field, iterations, residual } = solution;
  const range = space.rangeOf(field);
  const controlled = options.accuracy !== undefined;
  const { min, max } = controlled ? withinBounds(range, bounds) : range;
  const warnings = [...space.warnings, ...(controlled ? [] : boundWarnings(range, bounds))];
  const relativeL2Error = relativeError(space, field, problem, warnings);
  const figures = {
    ...space.facts,
    ...{ meanTemperature: solution.mean, minTemperature: min, maxTemperature: max, energy: solution.energy },
    ...(objectives.includes("smoothMaxTemperature") && { smoothMaxTemperature: space.smoothMaxOf(field) }),
    ...(relativeL2Error !== undefined && { relativeL2Error }),
    ...{ iterations, residual },
    ...(measures && measureHeat(space, solution, measures, warnings)),
  };
  const temperature = options.field ? space.keep(field) : undefined;
  const named = objectives.toSorted().map((name) => [name, solution.gradients?.[HEAT_OBJECTIVES[name]]]);
  const result = {
    ...{ figures, warnings },
    ...(solution.gradients && { gradients: Object.fromEntries(named) }),
    ...(temperature && { fields: { temperature } }),
    ...(solution.system && { system: solution.system }),
    seconds: { ...solution.seconds, total: 0 },
  };
  return { result, field };
}
