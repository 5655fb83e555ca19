import type { LinearOperator } from "../../../numerics/linear/conjugate-gradients.ts";
import { holding } from "../assembly/holding.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { patchConductances, pieceConductances } from "../preconditioner/conductances.ts";
import { Preconditioner } from "../preconditioner/preconditioner.ts";
import { type Coarsening, chooseCoarsening, keptKnots } from "./coarse-axis.ts";
import { CoarseLevel } from "./coarse-level.ts";
import type { StencilSystem } from "./direct-solver.ts";
import type { Displacements } from "./displacements.ts";
import { couplingIntegrand, type Moduli } from "./integrands.ts";
import type { Supports } from "./supports.ts";

/** Where both levels answer for a motion it counts twice, so the coarse one is damped, and a mass mutes the fine one. */
const COARSE_WEIGHT = 0.5;
const MUTING = 5;
/** A normal with a component this large holds that component. */
const ALIGNED = 0.999;

function componentSolver(
  workspace: Workspace,
  { held, normals }: Supports,
  moduli: Moduli,
  coarsening: Coarsening,
  axis: number,
): Preconditioner {
  const aligned = (value: number, at: number): boolean => at % 3 !== axis || Math.abs(value) > ALIGNED;
  const faces = held
    .filter(({ direction }, hold) => normals[hold]?.every(aligned) ?? direction === axis)
    .map(({ face }) => face);
  const { layouts } = workspace;
  const tensors = layouts.map((_, patch) => couplingIntegrand(workspace, patch, moduli, { i: axis, j: axis }));
  const masses = patchConductances(workspace, tensors).map((conductances, patch) => {
    const elements = layouts[patch].axes.map((own) => keptKnots(own, coarsening).length + 1);
    return MUTING * Math.min(...conductances.map((conductance, direction) => conductance * elements[direction] ** 2));
  });
  const own = holding(workspace, faces);
  // The coarse level takes the place of the scalar solver's own.
  const interfaces = { ...own.plan.interfaces, corners: own.plan.interfaces.corners.map(() => -1), coarseSize: 0 };
  const films = pieceConductances(workspace, tensors, faces);
  return new Preconditioner({ ...own, plan: { ...own.plan, interfaces } }, tensors, films, masses);
}

/** Fast diagonalization for each component by itself, plus a coarse level that couples them. */
export class VectorPreconditioner implements LinearOperator {
  readonly #vectors: Displacements;
  readonly #components: Preconditioner[];
  readonly #coarse: CoarseLevel;

  constructor(workspace: Workspace, vectors: Displacements, supports: Supports, moduli: Moduli, system: StencilSystem) {
    const coarsening = chooseCoarsening(workspace.layouts);
    this.#vectors = vectors;
    this.#components = [0, 1, 2].map((axis) => componentSolver(workspace, supports, moduli, coarsening, axis));
    this.#coarse = new CoarseLevel(workspace, system, coarsening);
  }

  apply(load: Float64Array, field: Float64Array): void {
    const [loads, fields] = [load, field].map((vector) => this.#vectors.componentsOf(vector));
    for (const [axis, component] of this.#components.entries()) component.apply(loads[axis], fields[axis]);
    this.#coarse.correct(load, field, COARSE_WEIGHT);
    this.#vectors.release(field);
  }
}
