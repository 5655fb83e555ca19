import { ONE, unchecked } from "../../../base/field.ts";
import { totalOf } from "../../../base/total.ts";
import { mapTriple } from "../../../base/triple.ts";
import { endOf, type Face, normalAxisOf, patchOf } from "../../../geometry/splines/model.ts";
import type { ScalarLoading } from "../../scalar-system.ts";
import {
  assembleFaceLoads,
  type FaceArray,
  type FaceIntegrand,
  integrateFaceLoads,
  weighOnFace,
} from "../assembly/faces.ts";
import { forEachHeld } from "../assembly/holding.ts";
import type { Diffusion } from "../assembly/integrands.ts";
import { sampleDiffusion } from "../assembly/integrands.ts";
import { sampleShape, sampleSlopes } from "../assembly/sampling.ts";
import { hostOf, splineOver } from "../assembly/workspace.ts";
import { ownersOf } from "../plan/plan.ts";
import type { DiffusionSystem } from "./diffusion-system.ts";

const plain = (diffusion: Diffusion): Diffusion =>
  Array.isArray(diffusion) ? mapTriple(diffusion, unchecked) : unchecked(diffusion);

/** diffusion ∂u/∂n, outwards, times the element of area. */
function inflowIntegrand({ workspace, equation, rise }: DiffusionSystem, held: Face): FaceIntegrand {
  const { team, shapes, layouts } = workspace;
  const face = hostOf(workspace, held);
  const [patch, normal] = [patchOf(face), normalAxisOf(face)];
  const diffusion = plain(equation.diffusion[patch]);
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
  return { patch, face: held, tensor: false, smooth: false, sample };
}

/**
 * The flow through each fixed face, from the reactions, which balance exactly. Where faces share an unknown, each takes
 * what the gradient says flows through it, and the small rest is shared by area.
 */
function fixedFlows(system: DiffusionSystem, faces: Face[], estimates: FaceArray[], areas: FaceArray[]): number[] {
  const owners = ownersOf(system.workspace.plan);
  const rests = system.reactions(system.load, owners);
  const totalAreas = new Map<number, number>();
  const sumOver = (index: number, term: (owner: number, estimate: number, area: number) => number): number => {
    let sum = 0;
    forEachHeld(system.workspace, faces[index], (place, at) => {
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

/** What flows into the body through each face that has a condition. Call straight after the solve. */
export function boundaryFlows(system: DiffusionSystem, { fluxes }: ScalarLoading): Map<Face, number> {
  const { workspace, equation, rise, level } = system;
  const fixed = equation.held.toSorted((a, b) => a - b);
  const estimates = integrateFaceLoads(
    workspace,
    fixed.map((face) => inflowIntegrand(system, face)),
  );
  const areas = assembleFaceLoads(
    workspace,
    fixed.map((face) => ({ face: hostOf(workspace, face), field: ONE })),
  );
  const [flows] = workspace.team.map(1, () => {
    const byFace = new Map<Face, number>();
    const add = (face: Face, flow: number): void => void byFace.set(face, (byFace.get(face) ?? 0) + flow);
    for (const [index, { face }] of [...fluxes, ...equation.films].entries())
      add(face, totalOf(system.inflows[index].values));
    for (const [index, film] of system.films.entries())
      add(equation.films[index].face, -level * totalOf(film.values) - weighOnFace(workspace, film, rise));
    for (const [index, flow] of fixedFlows(system, fixed, estimates, areas).entries()) add(fixed[index], flow);
    return byFace;
  });
  return flows;
}
