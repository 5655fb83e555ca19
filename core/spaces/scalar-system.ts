import { InputError } from "../base/errors.ts";
import type { Field } from "../base/field.ts";
import type { Triple } from "../base/triple.ts";
import type { Face } from "../geometry/splines/model.ts";
import type { Solved, SolveRequest } from "./solve-request.ts";

export interface FaceField {
  face: Face;
  field: Field;
}

/** Where two bodies touch, what crosses is the conductance times the jump in u. Other bodies that touch are bonded. */
export interface Contact {
  bodies: [number, number];
  conductance: Field;
}

/** The left side of -div(diffusion grad u) + mass u = source. Lists of fields have one for each of the space's bodies. */
export interface ScalarEquation {
  /** Positive: one value, or one along each of x, y and z. */
  diffusion: (Field | Triple<Field>)[];
  mass?: Field[];
  /** Through each of these faces flows its field times (ambient - u). A face may have several. */
  films: FaceField[];
  /** Where these meet, the later one's value counts. */
  held: Face[];
  contacts?: Contact[];
}

export interface Flux extends FaceField {
  /** The faces that share this field keep its total, not its value, when the shape changes. */
  total?: true;
}

export interface ScalarLoading {
  source: Field[];
  /** Into the body, for a unit of area. Those on one face add up. */
  fluxes: Flux[];
  /** One for each of the equation's films. */
  ambients: Field[];
  /** One for each of its held faces. */
  values: Field[];
}

export interface ScalarSolution extends Solved {
  mean: number;
  /** ½ ∫ ∇u · diffusion ∇u. */
  energy: number;
  /** ∫ source. */
  supplied: number;
  /** What flows into the body through each face that has a condition, where the request asks. */
  flows?: Map<Face, number>;
}

/** An equation's matrix and preconditioner, which serve any number of loadings. */
export interface ScalarSystem {
  solve(loading: ScalarLoading, request: SolveRequest): ScalarSolution;
  /** Says that `field`, which solves the loading, is reported, so that a finer mesh should serve it. */
  review(loading: ScalarLoading, field: Float64Array): void;
}

/** Nothing sets the level of u in `part`, which is a phrase such as "the body". */
export class Floating extends InputError {
  readonly part: string;

  constructor(part: string) {
    super(`the problem has no unique solution: nothing holds ${part}`);
    this.part = part;
  }
}
