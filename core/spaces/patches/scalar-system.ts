import { secondsSince } from "../../base/clock.ts";
import type { Model } from "../../geometry/splines/model.ts";
import type { LinearView, Viewable } from "../linear-view.ts";
import type { ScalarEquation, ScalarLoading, ScalarSolution, ScalarSystem } from "../scalar-system.ts";
import type { Solved, SolveRequest } from "../solve-request.ts";
import { checkExportable, globalSystem } from "./assembly/global-system.ts";
import type { Workspace } from "./assembly/workspace.ts";
import { boundaryFlows } from "./diffusion/boundary-flows.ts";
import { DiffusionSystem } from "./diffusion/diffusion-system.ts";
import { NestedIteration } from "./diffusion/nested-iteration.ts";
import { ShapeGradients } from "./gradients/shape-gradients.ts";

/** Assembles a scalar equation on patches. `storageBytes` is what its matrix may take. */
export function scalarSystemOn(
  workspace: Workspace,
  model: Model,
  equation: ScalarEquation,
  storageBytes: number,
): ScalarSystem & Viewable<ScalarLoading, number> {
  const building = performance.now();
  const system = new DiffusionSystem(workspace, equation, storageBytes);
  const nested = new NestedIteration(system, storageBytes);
  const differentiator = new ShapeGradients(system, model);
  // The first solve is charged with the matrix.
  let unbilled = secondsSince(building);

  function solve(loading: ScalarLoading, request: SolveRequest): ScalarSolution {
    if (request.system) checkExportable(workspace);
    const start = performance.now();
    system.impose(loading);
    const imposing = secondsSince(start);
    const convergence = system.solve(request, nested.headStart(loading));
    const seconds: Solved["seconds"] = { assemble: unbilled + imposing, solve: secondsSince(start) - imposing };
    unbilled = 0;
    const energy = request.interim ? Number.NaN : Math.max(0, system.energy() - system.massEnergy());
    const figures = { mean: system.mean(), energy, supplied: system.supplied };
    const flows = request.flows ? boundaryFlows(system, loading) : undefined;
    const differentiating = performance.now();
    const gradients = request.gradients?.length ? differentiator.of(loading, request) : undefined;
    if (gradients) seconds.gradients = secondsSince(differentiating);
    system.removeLevel();
    const exports = request.system && workspace.team.rank === 0;
    const exported = exports ? globalSystem(system.workspace, system, system.load, system.rise) : undefined;
    // The others must not start on the next loading while the first thread copies this one out.
    if (request.system) workspace.team.meet();
    return { field: system.rise, ...convergence, ...figures, flows, gradients, system: exported, seconds };
  }

  function view(loading: ScalarLoading): LinearView<number> {
    const { vectors } = system.workspace;
    const lift = vectors.create();
    system.impose(loading);
    system.liftInto(lift);
    const respond: LinearView<number>["respond"] = (field, product, stored, flows) => {
      system.assume(field, product);
      system.energySlopes(stored);
      return flows ? boundaryFlows(system, loading) : undefined;
    };
    return { vectors, load: system.load, lift, weights: system.volumes, supplied: system.supplied, respond };
  }
  return { solve, view, review: () => {} };
}
