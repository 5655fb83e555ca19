import type { Field } from "../base/field.ts";
import type { Triple } from "../base/triple.ts";
import type { Vector } from "../geometry/primitives/vector.ts";
import type { Face } from "../geometry/splines/model.ts";
import type { Convergence, LinearOperator } from "../numerics/linear/conjugate-gradients.ts";
import type { VectorAlgebra } from "../numerics/linear/vector-algebra.ts";
import type { Solved, SolveRequest } from "./solve-request.ts";

/** Along x, y or z, or the outward normal. */
export type Direction = 0 | 1 | 2 | "normal";

export interface FaceDirection {
  face: Face;
  direction: Direction;
}

/** The form ∫ lambda div u div v + 2 mu ε(u) : ε(v) + shift · density u · v. Lists of fields have one for each body. */
export interface VectorEquation {
  lambda: Field[];
  mu: Field[];
  density?: Field[];
  /** Makes the form of a free body definite. */
  shift?: number;
  /** On a planar shape, the space also holds z everywhere. */
  held: FaceDirection[];
}

export interface Traction extends FaceDirection {
  /** For a unit of area. */
  field: Field;
  /** Tractions with the same number keep their total, not their value, when the shape changes. */
  spread?: number;
}

export interface VectorLoading {
  /** For a unit of volume: for each body, along x, y and z. */
  body?: Triple<Field>[];
  /** For each body, s of the load ∫ s div v. */
  dilation?: Field[];
  /** Those on one face add up. */
  tractions: Traction[];
  /** One for each of the equation's held directions. */
  values: Field[];
}

export interface VectorSolution extends Solved {
  /** Half the form of the solution with itself. */
  energy: number;
  /** ∫ dilation div u. */
  dilationWork: number;
  /** The force that each held face puts on the body, where the request asks for flows. */
  flows?: Map<Face, Vector>;
}

/** A vector equation's matrix and preconditioner. Whoever poses it has seen to it that the form is definite. */
export interface VectorSystem {
  readonly vectors: VectorAlgebra;
  solve(loading: VectorLoading, request: SolveRequest): VectorSolution;
  /** The x, y and z parts of a field, as scalar fields of the space that share its memory or are copies. */
  componentsOf(field: Float64Array): Triple<Float64Array>;
  /** From a field to a load. `mass` needs the equation's density. */
  readonly stiffness: LinearOperator;
  readonly mass: LinearOperator;
  /** Solves for an assembled load with the held values at zero, to about this relative residual. */
  invert(load: Float64Array, field: Float64Array, tolerance: number): Convergence;
  /** As `ScalarSystem.review`. `inertia` adds the load inertia · density · field, as of a mode. */
  review(loading: VectorLoading, field: Float64Array, inertia?: number): void;
}
