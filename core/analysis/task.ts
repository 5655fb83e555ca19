import type { Solid } from "../geometry/solids/solid.ts";
import type { Result, SolveOptions } from "../physics/seam/problem.ts";
import type { AnyProblem } from "../physics/table.ts";
import type { PatchDomain } from "../spaces/patches/patch-space.ts";
import type { Mesh } from "../spaces/patches/plan/mesh.ts";
import type { PlanSpec } from "../spaces/patches/plan/spec.ts";

/** What to solve, on any shape. */
export interface Work {
  problem: AnyProblem;
  /** Further problems that differ from it only in loads and boundary values, and so share its matrix. */
  variants?: AnyProblem[];
  /** With `accuracy` among them, the mesh is under accuracy control. */
  options?: SolveOptions;
}

/** What accuracy control has learnt on a family's reference member, as plain JSON. */
export interface MeshChoice {
  /** The family's plan is built on it. */
  mesh: Mesh;
}

export interface Task extends PatchDomain, Work {
  /** Under accuracy control: what `plan` was built from. */
  spec?: Omit<PlanSpec, "model">;
  /** Under accuracy control: the family's. Without it the mesh is chosen here, and the first result has the choice. */
  choice?: MeshChoice;
}

export interface SolidTask extends Work {
  solid: Solid;
  /** How many times the first grid is halved, at least. With no `accuracy`, exactly. */
  refine: number;
}

/** What a task may use. Where either runs out, accuracy control stops and its rows say so. */
export interface Limits {
  bytes: number;
  /** A reading of `Date.now`. */
  deadline?: number;
}

export interface TaskResult extends Result {
  choice?: MeshChoice;
}
