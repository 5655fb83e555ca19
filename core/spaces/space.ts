import type { Field } from "../base/field.ts";
import type { Triple } from "../base/triple.ts";
import type { ScalarSpline } from "../geometry/splines/model.ts";
import type { VectorAlgebra } from "../numerics/linear/vector-algebra.ts";
import type { FaceField, ScalarEquation, ScalarSystem } from "./scalar-system.ts";

/** A point by its patch and parameters, so that it follows the shape. */
export interface Probe {
  name: string;
  patch: number;
  at: Triple<number>;
}

/** The keys of a row that come from the shape and the mesh. */
export interface SpaceFacts {
  patches: number;
  boundaryFaces: number;
  /** Of one component. */
  dofs: number;
  volume: number;
}

/**
 * A shape with a basis on it: all that a physics may ask of either. Every thread of a team makes the same calls in the
 * same order. A call covers whole patches, so that no hot loop runs through this seam.
 */
export interface Space {
  readonly facts: SpaceFacts;
  /** About the shape. */
  readonly warnings: string[];
  /** The pieces that may differ in material: patches. */
  readonly bodies: number;
  /** On scalar fields. */
  readonly vectors: VectorAlgebra;

  /** Throws `Floating` where the equation has no unique solution. */
  scalarSystem(equation: ScalarEquation): ScalarSystem;
  /** Runs `work`, then frees the systems and vectors that it made. */
  frame<T>(work: () => T): T;

  /** ∫ field over each face. */
  integrateFaces(terms: FaceField[]): number[];
  valuesAt(field: Float64Array, probes: Probe[]): number[];
  rangeOf(field: Float64Array): { min: number; max: number };
  /** The L2 norms of `field - exact` and of `exact`. */
  errorNorms(field: Float64Array, exact: Field): { error: number; exact: number };
  /** A copy of a scalar field that outlives the solve. Only the team's first thread gets one. */
  keep(field: Float64Array): ScalarSpline[] | undefined;
}
