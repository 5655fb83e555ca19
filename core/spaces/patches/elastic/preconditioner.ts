import type { LinearOperator } from "../../../numerics/linear/conjugate-gradients.ts";
import { holding } from "../assembly/holding.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { patchConductances, pieceConductances } from "../preconditioner/conductances.ts";
import { Preconditioner } from "../preconditioner/preconditioner.ts";
import { CoarseLevel } from "./coarse-level.ts";
import type { StencilSystem } from "./direct-solver.ts";
import type { Displacements } from "./displacements.ts";
import { couplingIntegrand, type Moduli } from "./integrands.ts";
import type { Supports } from "./supports.ts";

const MASS = 10;
const STEP = 16;
const WEIGHT = 1;
const ALIGNED = 0.999;

/** Fast diagonalization for each component by itself, plus a coarse level that couples them. */
export class VectorPreconditioner implements LinearOperator {
  readonly #vectors: Displacements;
  readonly #components: Preconditioner[];
  readonly #coarse: CoarseLevel;

  constructor(workspace: Workspace, vectors: Displacements, supports: Supports, moduli: Moduli, system: StencilSystem) {
    this.#vectors = vectors;
    this.#components = [0, 1, 2].map((axis) => {
      const holds = (direction: number | "normal", hold: number): boolean =>
        supports.normals[hold]?.every((value, at) => at % 3 !== axis || Math.abs(value) > ALIGNED) ??
        direction === axis;
      const faces = supports.held.filter(({ direction }, hold) => holds(direction, hold)).map(({ face }) => face);
      const tensors = workspace.layouts.map((_, patch) =>
        couplingIntegrand(workspace, patch, moduli, { i: axis, j: axis }),
      );
      const masses = patchConductances(workspace, tensors).map((own) => MASS * Math.min(...own));
      return new Preconditioner(
        holding(workspace, faces),
        tensors,
        pieceConductances(workspace, tensors, faces),
        masses,
      );
    });
    this.#coarse = new CoarseLevel(workspace, system, STEP);
  }

  apply(load: Float64Array, field: Float64Array): void {
    const [loads, fields] = [load, field].map((vector) => this.#vectors.componentsOf(vector));
    for (const [axis, component] of this.#components.entries()) component.apply(loads[axis], fields[axis]);
    this.#coarse.correct(load, field, WEIGHT);
    this.#vectors.release(field);
  }
}
