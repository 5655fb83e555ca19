import type { ScalarSpline } from "../splines/model.ts";
import type { Objective } from "./problem.ts";

export interface FaceFigures {
  area: number;
  meanTemperature: number;
  /** Into the body. */
  heatFlow: number;
}

export interface Measures {
  probes: Record<string, number>;
  faces: Record<string, FaceFigures>;
  /** The heat generated, the heat that flows in through the whole boundary, and their sum as a share of all flows. */
  balance: { source: number; heatFlow: number; imbalance: number };
}

/** For each patch, the derivatives by x, y and z of each control point. A shared point's is the sum over its copies. */
export type ControlPointGradient = Float64Array[];

/** The numbers of one solved model, under the names that they have in a summary row. */
export interface HeatFigures extends Partial<Measures> {
  patches: number;
  boundaryFaces: number;
  dofs: number;
  volume: number;
  meanTemperature: number;
  minTemperature: number;
  maxTemperature: number;
  energy: number;
  relativeL2Error?: number;
  iterations: number;
  residual: number;
}

/** A symmetric matrix as the entries of its lower triangle, counted from 0. */
export interface SymmetricEntries {
  size: number;
  rows: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

/** The glued Galerkin system over all `dofs`, before fixed temperatures are imposed. */
export interface LinearSystem {
  matrix: SymmetricEntries;
  load: Float64Array;
  /** 1 for each unknown whose value is fixed. */
  fixed: Uint8Array;
  solution: Float64Array;
}

export interface HeatResult {
  figures: HeatFigures;
  warnings: string[];
  /** `total` also covers the checks of the shape and the figures. */
  seconds: { assemble: number; solve: number; total: number; gradients?: number };
  /** One spline a patch, where `SolveOptions.field` asks for it. */
  temperature?: ScalarSpline[];
  gradients?: Partial<Record<Objective, ControlPointGradient>>;
  /** Where `SolveOptions.system` asks for it. */
  system?: LinearSystem;
}

export interface SolveOptions {
  /** Relative residual. By default well below the discretization error. */
  tolerance?: number;
  maxIterations?: number;
  field?: boolean;
  system?: boolean;
}
