import type { Field, Formula } from "../../base/field.ts";
import type { FaceField, ScalarEquation, ScalarLoading } from "../../spaces/scalar-system.ts";
import { bodyFields, checkedField } from "../seam/formulas.ts";
import type { HeatProblem } from "./problem.ts";
import { HEAT_DEFAULTS, HEAT_FORMULAS } from "./problem.ts";

export const conductivityOf = (
  { conductivity = HEAT_DEFAULTS.conductivity, parameters }: HeatProblem,
  bodies: number,
): Field[] => bodyFields(conductivity, HEAT_FORMULAS.conductivity, bodies, parameters);

/** A heat problem in a space's terms. */
export function poseHeat(problem: HeatProblem, bodies: number): ScalarEquation & ScalarLoading {
  const { source = HEAT_DEFAULTS.source, parameters } = problem;
  const posed: ScalarEquation & ScalarLoading = {
    diffusion: conductivityOf(problem, bodies),
    source: bodyFields(source, HEAT_FORMULAS.source, bodies, parameters),
    ...{ held: [], values: [], fluxes: [], films: [], ambients: [] },
  };
  for (const { faces, temperature, flux, convection } of problem.boundary) {
    const onFaces = (formula: Formula, key: keyof typeof HEAT_FORMULAS): FaceField[] => {
      const field = checkedField(formula, HEAT_FORMULAS[key], parameters);
      return faces.map((face) => ({ face, field }));
    };
    if (temperature !== undefined) {
      posed.held.push(...faces);
      posed.values.push(...onFaces(temperature, "temperature").map(({ field }) => field));
    }
    if (flux !== undefined) posed.fluxes.push(...onFaces(flux, "flux"));
    if (convection) {
      posed.films.push(...onFaces(convection.coefficient, "coefficient"));
      posed.ambients.push(...onFaces(convection.ambient, "ambient").map(({ field }) => field));
    }
  }
  return posed;
}
