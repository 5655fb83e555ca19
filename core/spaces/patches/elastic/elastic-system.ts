import type { Triple } from "../../../base/triple.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import type { Face, Model } from "../../../geometry/splines/model.ts";
import type { Convergence } from "../../../numerics/linear/conjugate-gradients.ts";
import type { SolverSettings } from "../../solve-request.ts";
import type { VectorEquation, VectorLoading } from "../../vector-system.ts";
import { addFaceLoads } from "../assembly/faces.ts";
import { assembleLoads } from "../assembly/load.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { Vectors } from "../plan/vectors.ts";
import { Displacements } from "./displacements.ts";
import { assembleDilation, assembleTractions, type FaceLoad } from "./loads.ts";
import { assembleMass, assembleStiffness, type VectorMatrix } from "./matrices.ts";
import { reactionsOf } from "./reactions.ts";
import { isDelicate } from "./slenderness.ts";
import { VectorSolver } from "./solver.ts";
import { Supports } from "./supports.ts";

const DEFAULT_TOLERANCE = { loosest: 1e-7, ofAccuracy: 1e-5 };
const DEFAULT_MAX_ITERATIONS = 5000;
/** Where no tolerance is given, a residual that rounding keeps from falling further must be at least this small. */
const ROUNDING_RESIDUAL = 1e-3;

/** A loading as vectors. */
export interface Imposed {
  loading: VectorLoading;
  load: Float64Array;
  /** The part of the load that comes from a dilation. */
  dilation?: Float64Array;
  tractions: FaceLoad[];
}

/** Patches that touch through a contact resistance are bonded. */
function bonded(workspace: Workspace): Workspace {
  const { team, plan } = workspace;
  if (!plan.contacts) return workspace;
  const own = { ...plan, ...plan.contacts.bonded, contacts: undefined };
  return { ...workspace, plan: own, vectors: new Vectors(team, own) };
}

/** A vector equation on patches, with its matrices and supports. */
export class ElasticSystem {
  readonly workspace: Workspace;
  readonly equation: VectorEquation;
  readonly supports: Supports;
  readonly vectors: Displacements;
  readonly stiffness: VectorMatrix;
  #mass?: VectorMatrix;
  #solver?: VectorSolver;
  #zeros?: Float64Array;

  constructor(given: Workspace, model: Model, equation: VectorEquation) {
    const workspace = {
      ...bonded(given),
      method: isDelicate(given, model, equation) ? "gauss" : given.method,
    } as const;
    this.workspace = workspace;
    this.equation = equation;
    this.supports = new Supports(workspace, equation.held, model.planar === true);
    this.vectors = new Displacements(workspace, this.supports, model.planar ? 2 : 3);
    const shifted = equation.shift ? { mass: this.mass, shift: equation.shift } : undefined;
    this.stiffness = assembleStiffness(workspace, this.vectors, equation, shifted);
  }

  get mass(): VectorMatrix {
    const { density } = this.equation;
    if (!density) throw new Error("a mass matrix needs a density");
    this.#mass ??= assembleMass(this.workspace, this.vectors, density);
    return this.#mass;
  }

  get solver(): VectorSolver {
    this.#solver ??= new VectorSolver(this.workspace, this.vectors, this.supports, this.equation, this.stiffness);
    return this.#solver;
  }

  componentsOf(field: Float64Array): Triple<Float64Array> {
    const { vectors } = this.workspace;
    const [x, y, z] = this.vectors.componentsOf(field);
    if (!z) this.#zeros ??= vectors.clear(vectors.create());
    return [x, y, z ?? this.#zeros];
  }

  /** Writes the load, and the held values to `field`. `spare` takes the dilation's load. */
  impose(loading: VectorLoading, [load, field, spare]: Float64Array[]): Imposed {
    const { workspace, vectors } = this;
    const { body, dilation } = loading;
    const components = vectors.componentsOf(vectors.clear(load));
    const loaded = [...components.keys()].filter((axis) => body?.some((fields) => fields[axis].constant !== 0));
    if (body && loaded.length > 0) {
      const fields = loaded.map((axis) => body.map((own) => own[axis]));
      assembleLoads(
        workspace,
        fields,
        loaded.map((axis) => components[axis]),
      );
    }
    const tractions = assembleTractions(workspace, loading.tractions, vectors.dimension);
    for (const [axis, component] of components.entries())
      addFaceLoads(
        workspace,
        component,
        tractions.filter((traction) => traction.axis === axis),
      );
    if (dilation) {
      assembleDilation(workspace, dilation, vectors.componentsOf(spare));
      vectors.combine(load, load, 1, spare);
    }
    this.supports.impose(loading.values, vectors.componentsOf(vectors.clear(field)));
    return { loading, load, dilation: dilation && spare, tractions };
  }

  /** Improves the free unknowns of `field`. */
  solve(load: Float64Array, field: Float64Array, settings: SolverSettings): Convergence {
    const usual = Math.min(DEFAULT_TOLERANCE.loosest, DEFAULT_TOLERANCE.ofAccuracy * (this.workspace.accuracy ?? 1e-3));
    const { tolerance = usual, maxIterations = DEFAULT_MAX_ITERATIONS } = settings;
    return this.solver.solve(load, field, {
      tolerance,
      acceptable: settings.tolerance ?? ROUNDING_RESIDUAL,
      maxIterations,
    });
  }

  invert(load: Float64Array, field: Float64Array, tolerance: number): Convergence {
    const acceptable = Math.max(tolerance, ROUNDING_RESIDUAL);
    return this.solver.invert(load, field, { tolerance, acceptable, maxIterations: DEFAULT_MAX_ITERATIONS });
  }

  /** `product` is the stiffness times `field`. */
  reactions({ loading, load, tractions }: Imposed, field: Float64Array, product: Float64Array): Map<Face, Vector> {
    const [components, products, loads] = [field, product, load].map((vector) => this.vectors.componentsOf(vector));
    const state = { ...this.equation, components, dilation: loading.dilation, tractions };
    return reactionsOf(this.workspace, this.supports, state, products, loads);
  }
}
