import type { ControlPointGradient, Face, ScalarSpline } from "../../geometry/splines/model.ts";
import type { Convergence } from "../../numerics/linear/conjugate-gradients.ts";
import type { LinearSystem } from "../../numerics/linear/linear-system.ts";
import type { Solved, SolverSettings } from "../../spaces/solve-request.ts";
import type { Probe, SpaceFacts } from "../../spaces/space.ts";

export interface MeasureRequest {
  probes: Probe[];
  faces: { name: string; faces: Face[] }[];
}

/** A physics' settings with its conditions on one shape's faces. Plain data, so that it can travel. */
export type Problem<Settings, Conditions> = Settings & {
  /** The physics' name in the table. By default the first. */
  type?: string;
  /** A face is in one entry at most, for each group of conditions. */
  boundary: ({ faces: Face[] } & Conditions)[];
  parameters?: Record<string, number>;
  measures?: MeasureRequest;
  /** The figures to differentiate with respect to the control points. */
  gradients?: string[];
};

export interface SolveOptions extends SolverSettings {
  /** Keep the solved fields. */
  field?: boolean;
  /** Keep the linear system. */
  system?: boolean;
}

/** The numbers that every row has. */
export type CommonFigures = SpaceFacts & Convergence;

export interface Result<Figures extends CommonFigures = CommonFigures> {
  /** Under the names that they have in a row. */
  figures: Figures;
  warnings: string[];
  /** `total` also covers the checks of the shape and the figures. */
  seconds: Solved["seconds"] & { total: number };
  /** By name, one spline a patch. */
  fields?: Record<string, ScalarSpline[]>;
  /** By the figure's key. */
  gradients?: Record<string, ControlPointGradient>;
  system?: LinearSystem;
}
