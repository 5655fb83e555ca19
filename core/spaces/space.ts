import type { Field } from "../base/field.ts";
import type { Triple } from "../base/triple.ts";
import type { NodalField } from "../formats/results/node-mesh.ts";
import type { NodeValues } from "../formats/results/output-field.ts";
import type { Vector } from "../geometry/primitives/vector.ts";
import type { Face, ScalarSpline } from "../geometry/splines/model.ts";
import type { VectorAlgebra } from "../numerics/linear/vector-algebra.ts";
import type { FaceField, ScalarEquation, ScalarSystem } from "./scalar-system.ts";
import type { VectorEquation, VectorSystem } from "./vector-system.ts";

/** A point by its patch and parameters, so that it follows the shape. In a solid, `at` is the point itself. */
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

/** Points all over a face, with the outward unit normal at each: x, y and z a point. */
export interface FaceSamples {
  /** The connected part of the shape that they are on. */
  part: number;
  points: Float64Array;
  normals: Float64Array;
}

/** What meets at a point of the shape: boundary faces with their outward normals, and bodies. */
export interface Site {
  faces: { face: Face; normal: Vector }[];
  bodies: number[];
  /** Whether the boundary has an inner corner there. */
  reentrant: boolean;
}

export interface Peak {
  value: number;
  place: Vector;
  /** Where the space can tell. */
  site?: Site;
}

/** Scalar fields of a space, by name. */
export type Fields = Record<string, Float64Array>;

/** Works out some numbers for each node, one node after another. */
export type Derive = (nodes: NodeValues) => ArrayLike<number>;

/** A scalar field that outlives the solve: a spline a patch, or its values at the nodes of the result's mesh. */
export type KeptField = ScalarSpline[] | NodalField;

/**
 * A shape with a basis on it: all that a physics may ask of either. Every thread of a team makes the same calls in the
 * same order. A call covers whole patches, so that no hot loop runs through this seam.
 */
export interface Space {
  readonly facts: SpaceFacts;
  /** About the shape. */
  readonly warnings: string[];
  /** The pieces that may differ in material: patches, or the solids of an assembly. */
  readonly bodies: number;
  /** How many pieces it has that do not hang together. */
  readonly parts: number;
  /** Whether it is a planar model, drawn out along z to its thickness. Its two lids are not among its faces. */
  readonly planar: boolean;
  /** On scalar fields. */
  readonly vectors: VectorAlgebra;

  /** Throws `Floating` where the equation has no unique solution. */
  scalarSystem(equation: ScalarEquation): ScalarSystem;
  vectorSystem(equation: VectorEquation): VectorSystem;
  /** Runs `work`, then frees the systems and vectors that it made. */
  frame<T>(work: () => T): T;

  /** ∫ field over each face. */
  integrateFaces(terms: FaceField[]): number[];
  /** ∫ over the whole shape, of one field for each body. */
  integrate(fields: Field[]): number;
  /** At least one entry for each face, and one more for each further part that it lies on. */
  sampleFaces(faces: Face[]): (FaceSamples & { face: Face })[];
  /** What `derive` gives at each probe. Nothing for one that is outside the shape. */
  probe(fields: Fields, probes: Probe[], derive: Derive): (number[] | undefined)[];
  /** What meets exactly at each probe. */
  sitesOf(probes: Probe[]): Site[];
  /** The greatest of the one number that `derive` gives, and its place. */
  peakOf(fields: Fields, derive: Derive): Peak;
  /** A smooth stand-in for the maximum: mean + (the mean of max(0, u - mean)^16)^(1/16). */
  smoothMaxOf(field: Float64Array): number;
  rangeOf(field: Float64Array): { min: number; max: number };
  /** The L2 norms of `field - exact` and of `exact`. */
  errorNorms(field: Float64Array, exact: Field): { error: number; exact: number };
  /** A copy of a scalar field that outlives the solve. Only the team's first thread gets one. */
  keep(field: Float64Array): KeptField | undefined;
}
