import type { NodeMesh } from "../../formats/results/node-mesh.ts";
import type { ControlPointGradient, Face } from "../../geometry/splines/model.ts";
import type { Convergence } from "../../numerics/linear/conjugate-gradients.ts";
import type { LinearSystem } from "../../numerics/linear/linear-system.ts";
import type { Solved, SolverSettings } from "../../spaces/solve-request.ts";
import type { KeptField, Probe, SpaceFacts } from "../../spaces/space.ts";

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
  /** The model's unit of length, in metres. With it every other quantity is SI; without it nothing is converted. */
  metres?: number;
  temperatureUnit?: "C" | "K";
  time?: { end: number; outputs?: number };
  measures?: MeasureRequest;
  /** The figures to differentiate with respect to the control points. */
  gradients?: string[];
};

export interface SolveOptions extends SolverSettings {
  /** The relative error asked for, which also bounds that of time steps and iterations. */
  accuracy?: number;
  /** The result only serves to judge its mesh, so time steps may be few, and go unchecked. */
  draft?: boolean;
  /** Keep the solved fields. */
  field?: boolean;
  /** Keep the linear system. */
  system?: boolean;
}

/** The numbers that every row has. */
export interface CommonFigures extends SpaceFacts, Convergence {
  /** On the scale of `accuracy`. A physics may set that of its own steps, to which the mesh's is added. */
  estimatedError?: number;
}

export interface Result<Figures extends CommonFigures = CommonFigures> {
  /** Under the names that they have in a row. */
  figures: Figures;
  warnings: string[];
  /** `total` also covers the checks of the shape and the figures. */
  seconds: Solved["seconds"] & { total: number };
  fields?: Record<string, KeptField>;
  /** The fields at earlier times. */
  series?: { time: number; fields: Record<string, KeptField> }[];
  /** Of a solid, the nodes of its fields. */
  mesh?: NodeMesh;
  /** What the physics' `compare` needs beside the figures. */
  details?: unknown;
  /** By the figure's key. */
  gradients?: Record<string, ControlPointGradient>;
  system?: LinearSystem;
}

export const outsideWarning = (probe: string): string =>
  `the probe ${probe} lies outside this part, so it has no value. Move it to where every part has material`;
