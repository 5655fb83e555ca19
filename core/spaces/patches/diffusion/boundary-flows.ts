import { ONE, unchecked } from "../../../base/field.ts";
import { mapTriple } from "../../../base/triple.ts";
import { endOf, type Face, normalAxisOf, patchOf } from "../../../geometry/splines/model.ts";
import { faceGrid, forEachOnFace } from "../../../geometry/topology/glue.ts";
import {
  assembleFaceLoads,
  type FaceArray,
  type FaceIntegrand,
  integrateFaceLoads,
  totalOf,
  weighOnFace,
} from "../assembly/faces.ts";
import type { Diffusion } from "../assembly/integrands.ts";
import { sampleDiffusion } from "../assembly/integrands.ts";
import { sampleShape, sampleSlopes } from "../assembly/sampling.ts";
import { splineOver } from "../assembly/workspace.ts";
import { ownersOf } from "../plan/plan.ts";
import type { DiffusionSystem } from "./diffusion-system.ts";

/** diffusion ∂u/∂n, outwards, times the element of area. */
function inflowIntegrand({ workspace, rise }: DiffusionSystem, face: Face, diffusion: Diffusion): FaceIntegrand {
  const { team, shapes, layouts } = workspace;
  const [patch, normal] = [patchOf(face), normalAxisOf(face)];
  const sample: FaceIntegrand["sample"] = (grid) => {
    const samples = sampleShape(team, shapes[patch], grid);
    const tensor = sampleDiffusion(team, samples, diffusion);
    const slopes = sampleSlopes(team, splineOver(layouts[patch], rise), grid);
    const { count } = samples;
    const flows = team.scratch.take(count).fill(0);
    for (let axis = 0; axis < 3; axis++) {
      const component = (axis === normal ? axis : 2 + axis + normal) * count;
      for (let at = 0; at < count; at++)
        flows[at] += (2 * endOf(face) - 1) * tensor[component + at] * slopes[axis * count + at];
    }
    return flows;
  };
  return { patch, face, tensor: false, smooth: false, sample };
}

/**
 * The flow through each fixed face, from the reactions, which balance exactly. Where faces share an unknown, each takes
 * what the gradient says flows through it, and the small rest is shared by area.
 */
function fixedFlows(system: DiffusionSystem, estimates: FaceArray[], areas: FaceArray[]): number[] {
  const { plan, layouts } = system.workspace;
  const owners = ownersOf(plan);
  const rests = system.reactions(system.load, owners);
  const totalAreas = new Map<number, number>();
  const sumOver = (index: number, term: (owner: number, estimate: number, area: number) => number): number => {
    const grid = faceGrid(layouts, estimates[index].face);
    let sum = 0;
    forEachOnFace(grid, (place, i, j) => {
      const at = i + j * grid.sizes[0];
      sum += term(owners[place], estimates[index].values[at], areas[index].values[at]);
    });
    return sum;
  };
  const estimated = estimates.map((_, index) =>
    sumOver(index, (owner, estimate, area) => {
      rests.set(owner, Number(rests.get(owner)) - estimate);
      totalAreas.set(owner, (totalAreas.get(owner) ?? 0) + area);
      return estimate;
    }),
  );
  const restOf = (owner: number, _: number, area: number): number =>
    (Number(rests.get(owner)) * area) / Number(totalAreas.get(owner));
  return estimated.map((flow, index) => flow + sumOver(index, restOf));
}

const plain = (diffusion: Diffusion): Diffusion =>
  Array.isArray(diffusion) ? mapTriple(diffusion, unchecked) : unchecked(diffusion);

/** What flows into the body through each face that has a condition. Call straight after the solve. */
export function boundaryFlows(system: DiffusionSystem): Map<Face, number> {
  const { workspace, equation, rise, level } = system;
  const fixed = equation.held.toSorted((a, b) => a - b);
  const estimates = integrateFaceLoads(
    workspace,
    fixed.map((face) => inflowIntegrand(system, face, plain(equation.diffusion[patchOf(face)]))),
  );
  const areas = assembleFaceLoads(
    workspace,
    fixed.map((face) => ({ face, field: ONE })),
  );
  const [flows] = workspace.team.map(1, () => {
    const byFace = new Map<Face, number>();
    const add = (face: Face, flow: number): void => void byFace.set(face, (byFace.get(face) ?? 0) + flow);
    for (const { face, values } of system.inflows) add(face, totalOf(values));
    for (const film of system.films) add(film.face, -level * totalOf(film.values) - weighOnFace(workspace, film, rise));
    for (const [index, flow] of fixedFlows(system, estimates, areas).entries()) add(fixed[index], flow);
    return byFace;
  });
  return flows;
}
