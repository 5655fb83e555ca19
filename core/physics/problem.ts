import type { Face, Triple } from "../splines/model.ts";

/** A number, or an expression in x, y, z and the problem's parameters. */
export type Formula = number | string;

export type BoundaryValue =
  | { temperature: Formula }
  /** Heat flux into the body. */
  | { flux: Formula }
  | { convection: { coefficient: Formula; ambient: Formula } };

export type BoundaryCondition = { faces: Face[] } & BoundaryValue;

/** A point by its patch and parameters, so that it follows the shape. */
export interface Probe {
  name: string;
  patch: number;
  at: Triple<number>;
}

export interface MeasureRequest {
  probes: Probe[];
  faces: { name: string; faces: Face[] }[];
}

export const OBJECTIVES = ["meanTemperature", "energy", "volume"] as const;
export type Objective = (typeof OBJECTIVES)[number];

/** Steady heat conduction, -div(conductivity grad T) = source, on one family. Plain data, so that it can travel. */
export interface HeatProblem {
  /** One for the whole body, or one a patch. */
  conductivity: Formula | Formula[];
  source: Formula;
  /** With it, a result has `relativeL2Error`. */
  exact?: Formula;
  /** No face is in two conditions, and a face in none is insulated. */
  boundary: BoundaryCondition[];
  parameters?: Record<string, number>;
  measures?: MeasureRequest;
  /** The figures to differentiate with respect to the control points. */
  gradients?: Objective[];
}

export function fixedFacesOf(problem: HeatProblem): Face[] {
  return problem.boundary.flatMap((entry) => ("temperature" in entry ? entry.faces : [])).sort((a, b) => a - b);
}
