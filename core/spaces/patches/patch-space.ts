import type { Field } from "../../base/field.ts";
import { totalOf } from "../../base/total.ts";
import type { Vector } from "../../geometry/primitives/vector.ts";
import type { FacePiece } from "../../geometry/regions/face-piece.ts";
import type { Face, Model, ScalarSpline } from "../../geometry/splines/model.ts";
import { judgeShape, measurePatch, type ShapeVerdict } from "../../geometry/volumes/check.ts";
import type { VectorAlgebra } from "../../numerics/linear/vector-algebra.ts";
import { overChunks } from "../../numerics/threads/chunks.ts";
import type { Team } from "../../numerics/threads/team.ts";
import type { FaceField, ScalarEquation, ScalarSystem } from "../scalar-system.ts";
import type { Derive, FaceSamples, Fields, Probe, Site, Space, SpaceFacts } from "../space.ts";
import type { VectorEquation, VectorSystem } from "../vector-system.ts";
import { assembleFaceLoads } from "./assembly/faces.ts";
import { assembleLoads } from "./assembly/load.ts";
import type { Workspace } from "./assembly/workspace.ts";
import { copyField, createWorkspace } from "./assembly/workspace.ts";
import { vectorSystemOn } from "./elastic/vector-system.ts";
import { errorNorms } from "./evaluation/error-norm.ts";
import { extremesOf } from "./evaluation/extremes.ts";
import { peakOnPatches, probePatches, samplePatchFaces } from "./evaluation/pointwise.ts";
import { siteAt } from "./evaluation/site.ts";
import { smoothMaxOf } from "./evaluation/smooth-max.ts";
import type { Method, Plan } from "./plan/plan.ts";
import { type Observer, Reviewer } from "./review/observe.ts";
import { scalarSystemOn } from "./scalar-system.ts";

/** A spline volume under its family's plan. */
export interface PatchDomain {
  plan: Plan;
  model: Model;
  pieces?: FacePiece[];
}

export interface PatchOptions {
  method: Method;
  /** What a matrix may take. What does not fit is made again when it is needed. */
  storageBytes: number;
  /** The solver's, where the user gives one. */
  tolerance?: number;
  /** Under accuracy control, the error that the figures may have. */
  accuracy?: number;
  /** That of `judgeModel`, where the shape has been checked already. */
  verdict?: ShapeVerdict;
  observer?: Observer;
}

export const judgeModel = (team: Team, { patches }: Model): ShapeVerdict =>
  judgeShape(team.map(patches.length, (patch) => measurePatch(patches[patch])));

/** B-splines over the patches' own parameters. */
export class PatchSpace implements Space {
  readonly facts: SpaceFacts;
  readonly warnings: string[];
  readonly bodies: number;
  readonly parts: number;
  readonly planar: boolean;
  readonly vectors: VectorAlgebra;
  readonly #workspace: Workspace;
  readonly #reviewer: Reviewer;
  readonly #model: Model;
  readonly #storageBytes: number;

  constructor(team: Team, { plan, model, pieces }: PatchDomain, options: PatchOptions) {
    const { patches } = model;
    const { method, storageBytes, tolerance = 0, accuracy, verdict = judgeModel(team, model) } = options;
    const [volume, warnings] = [verdict.volume, [...verdict.warnings]];
    this.facts = { patches: patches.length, boundaryFaces: plan.boundaryFaces, dofs: plan.dofs, volume };
    this.warnings = warnings;
    this.bodies = patches.length;
    this.parts = new Set(plan.parts).size;
    this.planar = model.planar === true;
    // Coefficients need not be far more exact than what the solver is told to leave.
    const workspace = createWorkspace(team, plan, model, method, Math.min(1e-8, tolerance) / 100, pieces);
    this.#workspace = { ...workspace, warnings, accuracy };
    this.vectors = this.#workspace.vectors;
    this.#reviewer = new Reviewer(this.#workspace, options.observer);
    this.#model = model;
    this.#storageBytes = storageBytes;
  }

  scalarSystem(equation: ScalarEquation): ScalarSystem {
    return this.#reviewer.scalar(scalarSystemOn(this.#workspace, this.#model, equation, this.#storageBytes), equation);
  }

  vectorSystem(equation: VectorEquation): VectorSystem {
    return this.#reviewer.vector(vectorSystemOn(this.#workspace, this.#model, equation, this.#storageBytes), equation);
  }

  frame<T>(work: () => T): T {
    return this.#workspace.team.frame(work);
  }

  integrateFaces(terms: FaceField[]): number[] {
    return assembleFaceLoads(this.#workspace, terms).map(({ values }) => totalOf(values));
  }

  integrate(fields: Field[]): number {
    const { team, vectors } = this.#workspace;
    return team.frame(() => {
      const load = vectors.create();
      assembleLoads(this.#workspace, [fields], [load]);
      return overChunks(team, load.length, (first, count) => totalOf(load.subarray(first, first + count)));
    });
  }

  sampleFaces(faces: Face[]): (FaceSamples & { face: Face })[] {
    return samplePatchFaces(this.#workspace, faces);
  }

  probe(fields: Fields, probes: Probe[], derive: Derive): number[][] {
    return probePatches(this.#workspace, fields, probes, derive);
  }

  sitesOf(probes: Probe[]): Site[] {
    const workspace = this.#workspace;
    return workspace.team.map(probes.length, (at) => siteAt(workspace, this.planar, probes[at], { exact: true }));
  }

  peakOf(fields: Fields, derive: Derive): { value: number; place: Vector } {
    return peakOnPatches(this.#workspace, fields, derive, this.planar);
  }

  smoothMaxOf(field: Float64Array): number {
    return this.frame(() => smoothMaxOf(this.#workspace, field, this.vectors.create()).value);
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
