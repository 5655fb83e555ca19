import {
  assembleFaceLoads,
  type FaceArray,
  type FaceIntegrand,
  integrateFaceLoads,
  totalOf,
  weighOnFace,
} from "../assembly/faces.ts";
import { sampleDiffusion } from "../assembly/integrands.ts";
import { sampleShape, sampleSlopes, sampleValues } from "../assembly/sampling.ts";
import { splineOver } from "../assembly/workspace.ts";
import { faceGrid, forEachOnFace } from "../plan/numbering.ts";
import { ownersOf } from "../plan/plan.ts";
import { endOf, type Face, mapTriple, normalAxisOf, patchOf } from "../splines/model.ts";
import { type Field, ONE } from "./field.ts";
import { plainConductivity } from "./heat-fields.ts";
import type { HeatSystem } from "./heat-system.ts";
import { fixedFacesOf, type HeatProblem, type MeasureRequest, type Probe } from "./problem.ts";
import type { FaceFigures, Measures } from "./result.ts";

/** conductivity ∂T/∂n, outwards, times the element of area. */
function inflowIntegrand({ workspace, rise }: HeatSystem, face: Face, conductivity: Field): FaceIntegrand {
  const { team, shapes, layouts } = workspace;
  const [patch, normal] = [patchOf(face), normalAxisOf(face)];
  const sample: FaceIntegrand["sample"] = (grid) => {
    const samples = sampleShape(team, shapes[patch], grid);
    const tensor = sampleDiffusion(team, samples, conductivity);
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
function fixedFlows(system: HeatSystem, estimates: FaceArray[], areas: FaceArray[]): number[] {
  const { plan, layouts } = system.workspace;
  const owners = ownersOf(plan);
  const rests = system.reactions(system.heat, owners);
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

/** The heat that flows into the body through each face of the model. */
function heatFlows(system: HeatSystem, problem: HeatProblem): number[] {
  const { workspace, rise, level } = system;
  const fixed = fixedFacesOf(problem);
  const conductivity = plainConductivity(problem, workspace.layouts.length);
  const estimates = integrateFaceLoads(
    workspace,
    fixed.map((face) => inflowIntegrand(system, face, conductivity[patchOf(face)])),
  );
  const areas = assembleFaceLoads(
    workspace,
    fixed.map((face) => ({ face, field: ONE })),
  );
  const [flows] = workspace.team.map(1, () => {
    const byFace = Array<number>(workspace.plan.ends.length).fill(0);
    for (const { face, values } of system.inflows) byFace[face] = totalOf(values);
    for (const film of system.cooling)
      byFace[film.face] -= level * totalOf(film.values) + weighOnFace(workspace, film, rise);
    for (const [index, flow] of fixedFlows(system, estimates, areas).entries()) byFace[fixed[index]] = flow;
    return byFace;
  });
  return flows;
}

function faceFigures({ workspace, rise, level }: HeatSystem, faces: Face[], flows: number[]): FaceFigures {
  const areas = assembleFaceLoads(
    workspace,
    faces.map((face) => ({ face, field: ONE })),
  );
  const area = totalOf(areas.map(({ values }) => totalOf(values)));
  const weighted = workspace.team.sum(areas.length, (index) => weighOnFace(workspace, areas[index], rise));
  return { area, meanTemperature: level + weighted / area, heatFlow: totalOf(faces.map((face) => flows[face])) };
}

function temperaturesAt({ workspace: { team, layouts }, rise, level }: HeatSystem, probes: Probe[]): number[] {
  return team.map(probes.length, (index) => {
    const { patch, at } = probes[index];
    return (
      level +
      sampleValues(
        team,
        splineOver(layouts[patch], rise),
        mapTriple(at, (t) => Float64Array.of(t)),
      )[0]
    );
  });
}

/** Call straight after the solve. */
export function measure(system: HeatSystem, problem: HeatProblem, { probes, faces }: MeasureRequest): Measures {
  const temperatures = temperaturesAt(system, probes);
  const flows = heatFlows(system, problem);
  const [source, heatFlow] = [system.generated, totalOf(flows)];
  const turnover = (Math.abs(source) + totalOf(flows.map(Math.abs))) / 2;
  return {
    probes: Object.fromEntries(probes.map(({ name }, index) => [name, temperatures[index]])),
    faces: Object.fromEntries(faces.map((group) => [group.name, faceFigures(system, group.faces, flows)])),
    balance: { source, heatFlow, imbalance: turnover > 0 ? (source + heatFlow) / turnover : 0 },
  };
}
