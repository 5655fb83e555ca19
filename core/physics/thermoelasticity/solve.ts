import type { Space } from "../../spaces/space.ts";
import { compareStress } from "../elasticity/compare.ts";
import type { ElasticFigures, PointFigures, SupportFigures } from "../elasticity/figures.ts";
import type { ElasticConditions, StressSettings } from "../elasticity/problem.ts";
import { StressAnalysis } from "../elasticity/solve.ts";
import { compareHeat } from "../heat/compare.ts";
import type { FaceFigures, HeatFigures } from "../heat/figures.ts";
import type { HeatConditions, HeatSettings } from "../heat/problem.ts";
import { solveTemperature } from "../heat/temperature.ts";
import type { Comparison } from "../seam/physics.ts";
import type { Problem, Result, SolveOptions } from "../seam/problem.ts";

export type ThermoelasticSettings = HeatSettings & StressSettings;
export type ThermoelasticConditions = HeatConditions & ElasticConditions;
type ThermoelasticProblem = Problem<ThermoelasticSettings, ThermoelasticConditions>;

/** `energy` is the elastic one. */
export interface ThermoelasticFigures extends Omit<HeatFigures & ElasticFigures, "points" | "faces"> {
  points?: Record<string, PointFigures & { temperature: number }>;
  faces?: Record<string, FaceFigures & SupportFigures>;
}

/** Each half's own result, with no fields. */
interface Halves {
  heat: Result<HeatFigures>;
  stress: Result<ElasticFigures>;
}

const bare = <Figures extends HeatFigures | ElasticFigures>({
  figures,
  details,
  seconds,
}: Result<Figures>): Result<Figures> => ({
  ...{ figures, details, seconds },
  warnings: [],
});

function merged<A, B>(first: Record<string, A> = {}, second: Record<string, B> = {}): Record<string, A & B> {
  return Object.fromEntries(Object.entries(second).map(([name, own]) => [name, { ...first[name], ...own }]));
}

function joined({ heat, stress }: Halves): Result<ThermoelasticFigures> {
  const [thermal, elastic] = [heat.figures, stress.figures];
  const { points, faces, ...both } = { ...thermal, ...elastic };
  const seconds = (key: "assemble" | "solve" | "total"): number => heat.seconds[key] + stress.seconds[key];
  return {
    figures: {
      ...both,
      iterations: thermal.iterations + elastic.iterations,
      residual: Math.max(thermal.residual, elastic.residual),
      ...(points && { points: merged(thermal.points, elastic.points) }),
      ...(faces && { faces: merged(thermal.faces, elastic.faces) }),
    },
    warnings: [...new Set([...heat.warnings, ...stress.warnings])],
    ...(stress.fields && { fields: { ...heat.fields, ...stress.fields } }),
    details: { heat: bare(heat), stress: bare(stress) } satisfies Halves,
    seconds: { assemble: seconds("assemble"), solve: seconds("solve"), total: seconds("total") },
  };
}

export function solveThermalStress(
  space: Space,
  problems: ThermoelasticProblem[],
  options: SolveOptions,
): Result<ThermoelasticFigures>[] {
  const [analysis, shared] = [new StressAnalysis(space, problems[0]), {}];
  return problems.map((problem) => {
    const { result, field } = solveTemperature(space, problem, options, shared);
    return joined({ heat: result, stress: analysis.solve(problem, options, field) });
  });
}

export function compareThermalStress(coarse: Result, fine: Result): Comparison {
  const [before, after] = [coarse.details, fine.details] as Halves[];
  const [heat, stress] = [compareHeat(before.heat, after.heat), compareStress(before.stress, after.stress)];
  return { changes: { ...heat.changes, ...stress.changes }, warnings: [...heat.warnings, ...stress.warnings] };
}
