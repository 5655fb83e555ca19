import type { Field } from "../../base/field.ts";
import { mapTriple } from "../../base/triple.ts";
import type { Model, ScalarSpline } from "../../geometry/splines/model.ts";
import { judgeShape, measurePatch } from "../../geometry/volumes/check.ts";
import type { VectorAlgebra } from "../../numerics/linear/vector-algebra.ts";
import type { Team } from "../../numerics/threads/team.ts";
import type { FaceField, ScalarEquation, ScalarSystem } from "../scalar-system.ts";
import type { Probe, Space, SpaceFacts } from "../space.ts";
import { assembleFaceLoads, totalOf } from "./assembly/faces.ts";
import { sampleValues } from "./assembly/sampling.ts";
import type { Workspace } from "./assembly/workspace.ts";
import { copyField, createWorkspace, splineOver } from "./assembly/workspace.ts";
import { errorNorms } from "./evaluation/error-norm.ts";
import { extremesOf } from "./evaluation/extremes.ts";
import type { Method, Plan } from "./plan/plan.ts";
import { scalarSystemOn } from "./scalar-system.ts";

/** A spline volume under its family's plan. */
export interface PatchDomain {
  plan: Plan;
  model: Model;
}

export interface PatchOptions {
  method: Method;
  /** What a matrix may take. What does not fit is made again when it is needed. */
  storageBytes: number;
  /** The solver's, where the user gives one. */
  tolerance?: number;
}

/** B-splines over the patches' own parameters. */
export class PatchSpace implements Space {
  readonly facts: SpaceFacts;
  readonly warnings: string[];
  readonly bodies: number;
  readonly vectors: VectorAlgebra;
  readonly #workspace: Workspace;
  readonly #model: Model;
  readonly #storageBytes: number;

  constructor(team: Team, { plan, model }: PatchDomain, { method, storageBytes, tolerance = 0 }: PatchOptions) {
    const { patches } = model;
    const { volume, warnings } = judgeShape(team.map(patches.length, (patch) => measurePatch(patches[patch])));
    this.facts = { patches: patches.length, boundaryFaces: plan.boundaryFaces, dofs: plan.dofs, volume };
    this.warnings = warnings;
    this.bodies = patches.length;
    // Coefficients need not be far more exact than what the solver is told to leave.
    this.#workspace = createWorkspace(team, plan, model, method, Math.min(1e-8, tolerance) / 100);
    this.vectors = this.#workspace.vectors;
    this.#model = model;
    this.#storageBytes = storageBytes;
  }

  scalarSystem(equation: ScalarEquation): ScalarSystem {
    return scalarSystemOn(this.#workspace, this.#model, equation, this.#storageBytes);
  }

  frame<T>(work: () => T): T {
    return this.#workspace.team.frame(work);
  }

  integrateFaces(terms: FaceField[]): number[] {
    return assembleFaceLoads(this.#workspace, terms).map(({ values }) => totalOf(values));
  }

  valuesAt(field: Float64Array, probes: Probe[]): number[] {
    const { team, layouts } = this.#workspace;
    return team.map(probes.length, (index) => {
      const { patch, at } = probes[index];
      return sampleValues(
        team,
        splineOver(layouts[patch], field),
        mapTriple(at, (t) => Float64Array.of(t)),
      )[0];
    });
  }

  rangeOf(field: Float64Array): { min: number; max: number } {
    return extremesOf(this.#workspace, field);
  }

  errorNorms(field: Float64Array, exact: Field): { error: number; exact: number } {
    return errorNorms(this.#workspace, field, exact);
  }

  keep(field: Float64Array): ScalarSpline[] | undefined {
    const { team } = this.#workspace;
    const copy = team.rank === 0 ? copyField(this.#workspace, field) : undefined;
    team.meet();
    return copy;
  }
}
