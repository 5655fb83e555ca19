import { ONE } from "../../../base/field.ts";
import { totalOf } from "../../../base/total.ts";
import { mapTriple } from "../../../base/triple.ts";
import { dot, minus, scaled, type Vector } from "../../../geometry/primitives/vector.ts";
import { type Model, patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import { solveBandedTransposed } from "../../../numerics/linear/banded.ts";
import type { Solved, SolveRequest } from "../../solve-request.ts";
import type { Traction } from "../../vector-system.ts";
import { assembleFaceLoads, gridOnFace, weighOnFace } from "../assembly/faces.ts";
import { hostOf } from "../assembly/workspace.ts";
import { bodySums, differenceStep, faceSums, gradientsFrom, type TermOnGrid, volumeSums } from "../gradients/sums.ts";
import type { ElasticSystem, Imposed } from "./elastic-system.ts";
import { type EnergyState, strainTerm, supportTerm, tractionTerm } from "./gradient-terms.ts";
import type { HeldNode } from "./supports.ts";

/** The sizes along a node's binding restraints that add up to `force`. */
function multipliers({ binding, basis }: HeldNode, force: Vector): number[] {
  const sizes: number[] = [];
  for (let index = binding.length - 1, rest = force; index >= 0; index--) {
    sizes[index] = dot(rest, basis[index]) / dot(binding[index].along, basis[index]);
    rest = minus(rest, scaled(binding[index].along, sizes[index]));
  }
  return sizes;
}

/** Held values move with their Greville points, and held normals turn. Each pull is a difference of two loads. */
function supportSums(
  { supports, vectors }: ElasticSystem,
  state: EnergyState,
  { loading, load }: Imposed,
  [product, adjointProduct]: Float64Array[],
): TermOnGrid[] {
  const { workspace } = state;
  const moving = [...supports.held.keys()].filter(
    (hold) => supports.held[hold].direction === "normal" || loading.values[hold].constant === undefined,
  );
  if (moving.length === 0) return [];
  const hosts = supports.held.map(({ face }) => hostOf(workspace, face));
  const axes = hosts.map((host) => tangentAxesOf(host).map((axis) => workspace.layouts[patchOf(host)].axes[axis]));
  const [pulls] = workspace.team.map(1, () => {
    const found = axes.map(([a, b]) => ({
      values: new Float64Array(a.size * b.size),
      normals: new Float64Array(3 * a.size * b.size),
    }));
    const sumAt = (parts: Float64Array[], places: number[]): Vector =>
      mapTriple([0, 1, 2], (axis) => totalOf(places.map((place) => parts[axis]?.[place] ?? 0)));
    const loads = [product, load, adjointProduct].map((vector) => vectors.componentsOf(vector));
    for (const node of supports.nodes) {
      const [inner, outer, adjointInner] = loads.map((parts) => sumAt(parts, node.places));
      const [u, z] = [state.field, state.adjoint].map((parts) => sumAt(parts, [node.places[0]]));
      const [reactions, slopes] = [outer, adjointInner].map((other) => multipliers(node, minus(inner, other)));
      node.binding.forEach(({ hold, at }, index) => {
        found[hold].values[at] = slopes[index];
        if (supports.normals[hold])
          found[hold].normals.set(minus(scaled(z, reactions[index]), scaled(u, slopes[index])), 3 * at);
      });
    }
    for (const [hold, [a, b]] of axes.entries()) {
      const { values } = found[hold];
      for (let j = 0; j < b.size; j++) solveBandedTransposed(a.collocation, a.degree, values, j * a.size, 1);
      for (let i = 0; i < a.size; i++) solveBandedTransposed(b.collocation, b.degree, values, i, a.size);
    }
    return found;
  });
  return moving.map((hold) => {
    const patch = patchOf(hosts[hold]);
    const grid = gridOnFace(hosts[hold], (axis) => workspace.layouts[patch].axes[axis].greville);
    return { patch, grid, weights: grid, term: supportTerm(state, hosts[hold], loading.values[hold], pulls[hold]) };
  });
}

function tractionSums(state: EnergyState, tractions: Traction[]): TermOnGrid[] {
  const { workspace, adjoint } = state;
  const spread = tractions.filter((traction) => traction.spread !== undefined);
  const areas = assembleFaceLoads(
    workspace,
    spread.map(({ face }) => ({ face, field: ONE })),
  );
  const loads = assembleFaceLoads(workspace, spread);
  const meanWork = ({ spread: group, direction }: Traction): number => {
    const own = [...spread.keys()].filter((at) => spread[at].spread === group && spread[at].direction === direction);
    if (own.length === 0) return 0;
    const work = totalOf(own.map((at) => weighOnFace(workspace, loads[at], adjoint[direction as number])));
    return work / totalOf(own.map((at) => totalOf(areas[at].values)));
  };
  return tractions.flatMap((traction) =>
    faceSums(workspace, traction.face, tractionTerm(state, traction, meanWork(traction))),
  );
}

function energySums(
  system: ElasticSystem,
  model: Model,
  imposed: Imposed,
  field: Float64Array,
  request: SolveRequest,
  [adjoint, product]: Float64Array[],
): TermOnGrid[] {
  const { vectors, equation, workspace } = system;
  const { body, tractions, values, dilation } = imposed.loading;
  if (dilation) throw new Error("the energy has no shape gradient under a dilation");
  vectors.copy(product, system.solver.product);
  // With every support at rest, the displacement is its own adjoint.
  if (values.every(({ constant }) => constant === 0)) vectors.copy(adjoint, field);
  else system.solve(imposed.load, vectors.clear(adjoint), request);
  const state = {
    ...{ workspace, steps: model.patches.map(differenceStep) },
    ...{ field: vectors.componentsOf(field), adjoint: vectors.componentsOf(adjoint) },
  };
  return [
    ...equation.mu.flatMap((mu, patch) =>
      bodySums(workspace, patch, strainTerm(state, patch, [equation.lambda[patch], mu], body?.[patch] ?? [])),
    ),
    ...tractionSums(state, tractions),
    ...supportSums(system, state, imposed, [product, system.solver.product]),
  ];
}

/** The derivatives of the energy and the volume by the control points. Call it straight after the solve. */
export function elasticGradients(
  system: ElasticSystem,
  model: Model,
  imposed: Imposed,
  field: Float64Array,
  request: SolveRequest,
): Solved["gradients"] {
  const { workspace, vectors } = system;
  const names = (["energy", "volume"] as const).filter((name) => request.gradients?.includes(name));
  // The solver may factor its matrix during the adjoint's solve, so these cannot be freed.
  const rooms = names.includes("energy") ? [vectors.create(), vectors.create()] : [];
  const sums = names.flatMap((name, index) =>
    name === "energy" ? energySums(system, model, imposed, field, request, rooms) : volumeSums(workspace, model, index),
  );
  const gradients = gradientsFrom(workspace, model, sums, names.length);
  return Object.fromEntries(names.map((name, index) => [name, gradients[index]]));
}
