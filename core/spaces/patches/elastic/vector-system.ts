import { secondsSince } from "../../../base/clock.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import type { Model } from "../../../geometry/splines/model.ts";
import type { LinearView, Viewable } from "../../linear-view.ts";
import type { Solved, SolveRequest } from "../../solve-request.ts";
import type { VectorEquation, VectorLoading, VectorSolution, VectorSystem } from "../../vector-system.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { ElasticSystem } from "./elastic-system.ts";
import { elasticGradients } from "./energy-gradient.ts";

/** Assembles a vector equation on patches. Its matrix is always stored whole. */
export function vectorSystemOn(
  workspace: Workspace,
  model: Model,
  equation: VectorEquation,
  _storageBytes?: number,
): VectorSystem & Viewable<VectorLoading, Vector> {
  const building = performance.now();
  const system = new ElasticSystem(workspace, model, equation);
  const { vectors, stiffness } = system;
  const rooms = [0, 1, 2].map(() => vectors.create());
  // The first solve is charged with the matrix.
  let unbilled = secondsSince(building);

  function solve(loading: VectorLoading, request: SolveRequest): VectorSolution {
    const start = performance.now();
    const [imposed, field] = [system.impose(loading, rooms), rooms[1]];
    const imposing = secondsSince(start);
    const convergence = system.solve(imposed.load, field, request);
    const seconds: Solved["seconds"] = { assemble: unbilled + imposing, solve: secondsSince(start) - imposing };
    unbilled = 0;
    const { product } = system.solver;
    const energy = vectors.dot(field, product) / 2;
    const dilationWork = imposed.dilation ? vectors.dot(field, imposed.dilation) : 0;
    const flows = request.flows ? system.reactions(imposed, field, product) : undefined;
    const differentiating = performance.now();
    const gradients = request.gradients?.length ? elasticGradients(system, model, imposed, field, request) : undefined;
    if (gradients) seconds.gradients = secondsSince(differentiating);
    return { field, ...convergence, energy, dilationWork, flows, gradients, seconds };
  }

  function view(loading: VectorLoading): LinearView<Vector> {
    const [load, lift, weights] = rooms;
    vectors.clear(weights);
    const imposed = system.impose(loading, rooms);
    const respond: LinearView<Vector>["respond"] = (field, product, stored, flows) => {
      stiffness.apply(field, product);
      vectors.copy(stored, product);
      return flows ? system.reactions(imposed, field, product) : undefined;
    };
    return { vectors, load, lift, weights, respond };
  }

  return {
    ...{ vectors, stiffness, solve, view },
    get mass() {
      return system.mass;
    },
    componentsOf: (field) => system.componentsOf(field),
    invert: (load, field, tolerance) => system.invert(load, field, tolerance),
    review: () => {},
  };
}
