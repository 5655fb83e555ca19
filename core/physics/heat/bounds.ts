import { compileField } from "../../base/expression/compile.ts";
import type { Field, Formula } from "../../base/field.ts";
import { formatNumber } from "../../geometry/primitives/vector.ts";
import type { Posed } from "./coefficients.ts";
import type { HeatProblem } from "./problem.ts";

/** What the maximum principle allows, and the fixed temperatures that the field is known to reach. */
export interface Bounds {
  low: number;
  high: number;
  held: number[];
}

/** On a fixed mesh, a temperature this far outside the bounds, as a share of the range, is warned of. */
const NOTICEABLE = 0.01;

/** `initial` is that of a transient problem whose conditions do not change. */
export function boundsOf(problem: HeatProblem, { source, fluxes }: Posed, initial?: Field): Bounds {
  const constantOf = (formula: Formula): number => compileField(formula, problem.parameters).constant ?? Number.NaN;
  const held = problem.boundary.flatMap(({ temperature }) =>
    temperature === undefined ? [] : constantOf(temperature),
  );
  const ambients = problem.boundary.flatMap(({ convection, radiation }) =>
    [convection, radiation].flatMap((film) => (film ? constantOf(film.ambient) : [])),
  );
  const levels = [...held, ...ambients, ...(initial ? [initial.constant ?? Number.NaN] : [])];
  const inflows = [...source, ...fluxes.map(({ field }) => field)].map(({ constant }) => constant ?? Number.NaN);
  const known = levels.length > 0 && !levels.some(Number.isNaN);
  return {
    low: known && inflows.every((flow) => flow >= 0) ? Math.min(...levels) : -Infinity,
    high: known && inflows.every((flow) => flow <= 0) ? Math.max(...levels) : Infinity,
    held: held.filter(Number.isFinite),
  };
}

export const UNBOUNDED: Bounds = { low: -Infinity, high: Infinity, held: [] };

/** Splines overshoot beside a jump however fine they are, so under accuracy control the known bounds count. */
export function withinBounds(
  { min, max }: { min: number; max: number },
  { low, high, held }: Bounds,
): { min: number; max: number } {
  const clamp = (value: number): number => Math.min(high, Math.max(low, value));
  return { min: clamp(Math.min(min, ...held)), max: clamp(Math.max(max, ...held)) };
}

export function boundWarnings({ min, max }: { min: number; max: number }, { low, high }: Bounds): string[] {
  const slack = NOTICEABLE * (max - min) + 1e-9 * Math.max(max, -min);
  const [value, side, bound] = min < low - slack ? [min, "below", low] : [max, "above", high];
  if (min >= low - slack && max <= high + slack) return [];
  return [
    `the temperature reaches ${formatNumber(value, 4)}, but the conditions allow none ${side} ${formatNumber(bound, 6)}: the mesh is too coarse. Set accuracy, or raise discretization.refine`,
  ];
}
