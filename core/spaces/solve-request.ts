import type { ControlPointGradient } from "../geometry/splines/model.ts";
import type { Convergence } from "../numerics/linear/conjugate-gradients.ts";
import type { LinearSystem } from "../numerics/linear/linear-system.ts";

export interface SolverSettings {
  /** Relative residual. By default well below the discretization error. */
  tolerance?: number;
  maxIterations?: number;
}

/** What a space can differentiate by the shape. `smoothMax` is that of `Space.smoothMaxOf`. */
export type Functional = "mean" | "energy" | "volume" | "smoothMax";

export interface SolveRequest extends SolverSettings {
  /** Work out what passes through each face. */
  flows?: boolean;
  /** A step on the way, whose energy is not wanted. */
  interim?: boolean;
  gradients?: Functional[];
  /** Hand out the linear system. */
  system?: boolean;
}

/** What every solve gives. */
export interface Solved extends Convergence {
  /** The coefficients, until the system's next solve. */
  field: Float64Array;
  gradients?: Partial<Record<Functional, ControlPointGradient>>;
  /** On the team's first thread. */
  system?: LinearSystem;
  seconds: { assemble: number; solve: number; gradients?: number };
}
