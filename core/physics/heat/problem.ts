import type { Formula } from "../../base/field.ts";
import type { Face } from "../../geometry/splines/model.ts";
import type { FormulaKey } from "../seam/formulas.ts";
import { NOT_NEGATIVE, POSITIVE } from "../seam/formulas.ts";
import type { Problem } from "../seam/problem.ts";

/** Steady heat conduction: -div(conductivity grad T) = source. */
export interface HeatSettings {
  /** One for the whole body, or one a patch. */
  conductivity?: Formula | Formula[];
  source?: Formula;
  /** With it, a result has `relativeL2Error`. */
  exact?: Formula;
}

/** A face with none is insulated. */
export interface HeatConditions {
  temperature?: Formula;
  /** Into the body. */
  flux?: Formula;
  convection?: { coefficient: Formula; ambient: Formula };
}

export type HeatProblem = Problem<HeatSettings, HeatConditions>;

export const HEAT_DEFAULTS = { conductivity: 1, source: 0 };

export const HEAT_FORMULAS = {
  conductivity: { name: "conductivity", role: "material", demand: POSITIVE, byBody: true },
  source: { name: "source", role: "load" },
  exact: { name: "exact solution", role: "check" },
  temperature: { name: "fixed temperature", role: "load" },
  flux: { name: "flux", role: "load" },
  coefficient: { name: "convection coefficient", role: "material", demand: NOT_NEGATIVE },
  ambient: { name: "ambient temperature", role: "load" },
} satisfies Record<string, FormulaKey>;

export const fixedFacesOf = ({ boundary }: HeatProblem): Face[] =>
  boundary.flatMap(({ faces, temperature }) => (temperature === undefined ? [] : faces));
