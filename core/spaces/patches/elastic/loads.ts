import type { Field } from "../../../base/field.ts";
import { normalAxisOf, patchOf } from "../../../geometry/splines/model.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { alongAxis, bandedMap, contract, type LinearMap, placeMap } from "../../../numerics/kernels/linear-map.ts";
import type { VectorLoading } from "../../vector-system.ts";
import { chooseTables } from "../assembly/adapt.ts";
import { assembleFaceLoads, type FaceArray, type FaceIntegrand, integrateFaceLoads } from "../assembly/faces.ts";
import { densityIntegrand, sampleField } from "../assembly/integrands.ts";
import { fieldOnPiece } from "../assembly/piece-rule.ts";
import { type Grid, inBatches, sampleShape } from "../assembly/sampling.ts";
import type { Tables } from "../assembly/tables.ts";
import { hostOf, type Workspace } from "../assembly/workspace.ts";
import { cofactorsAt, handednessOf, outwardSign } from "../evaluation/frames.ts";
import { Product } from "../plan/plan.ts";

/** ∫ traction Nᵢ for one component, on the face or piece `on`. */
export interface FaceLoad extends FaceArray {
  on: number;
  axis: number;
}

/** field · |J| times the derivative along `axis` of each of `parameters`. */
function sampleCofactors(
  workspace: Workspace,
  patch: number,
  grid: Grid,
  { field, axis, sign }: { field: Field; axis: number; sign: number },
  parameters: number[],
): Float64Array[] {
  const { team, shapes } = workspace;
  const samples = sampleShape(team, shapes[patch], grid);
  const [values, cofactors] = [sampleField(team, field, samples), new Float64Array(9)];
  const results = parameters.map(() => team.scratch.take(samples.count));
  for (let sample = 0; sample < samples.count; sample++) {
    cofactorsAt(samples, sample, cofactors);
    for (let at = 0; at < parameters.length; at++)
      results[at][sample] = sign * values[sample] * cofactors[3 * parameters[at] + axis];
  }
  return results;
}

export function assembleTractions(
  workspace: Workspace,
  tractions: VectorLoading["tractions"],
  dimension: number,
): FaceLoad[] {
  const along = tractions.filter(({ direction }) => direction !== "normal" && direction < dimension);
  const normal = tractions
    .filter(({ direction }) => direction === "normal")
    .flatMap((traction) => Array.from({ length: dimension }, (_, axis) => ({ ...traction, axis })));
  const integrands = normal.map(({ face, field: given, axis }): FaceIntegrand => {
    const host = hostOf(workspace, face);
    const [patch, field] = [patchOf(host), host === face ? given : fieldOnPiece(workspace, face, given)];
    const sample = (grid: Grid): Float64Array =>
      sampleCofactors(workspace, patch, grid, { field, axis, sign: outwardSign(workspace, host) }, [
        normalAxisOf(host),
      ])[0];
    // A component that is all rounding would never look smooth.
    return { patch, face, tensor: false, smooth: false, sample };
  });
  return [
    ...assembleFaceLoads(workspace, along).map((load, at) => ({
      ...load,
      on: along[at].face,
      axis: along[at].direction as number,
    })),
    ...integrateFaceLoads(workspace, integrands).map((load, at) => ({
      ...load,
      on: normal[at].face,
      axis: normal[at].axis,
    })),
  ];
}

/** From samples to the integrals against each function's slope. Its neighbours add up to one, and their slopes to zero. */
function slopeLoads(tables: Tables, rows: number): LinearMap {
  const { from, to, axis, points } = tables;
  const own = (row: number): number => Math.min(row, axis.size - 1);
  const entry = (row: number, sample: number): number => {
    if (row >= axis.size) return 0;
    const [integrals, step] = [tables.integrals(row), 4 * (to[row] - from[row])];
    let sum = 0;
    for (let at = 4 * (sample - from[row]) + Product.sum; at < integrals.length; at += step) sum += integrals[at];
    return sum;
  };
  return bandedMap({ rows, columns: points.length, from: (row) => from[own(row)], to: (row) => to[own(row)], entry });
}

/** Writes ∫ dilation ∂Nᵢ/∂x to the first component, and so on. */
export function assembleDilation(workspace: Workspace, dilation: Field[], components: Float64Array[]): void {
  const { team, layouts, shapes } = workspace;
  const integrands = shapes.map((shape, patch) => densityIntegrand(team, patch, shape, [dilation[patch]]));
  const chosen = chooseTables({ ...workspace, method: "gauss" }, integrands);
  team.each(layouts.length * components.length, (task) => {
    const [patch, axis] = [Math.floor(task / components.length), task % components.length];
    const { sizes, strides, offset } = layouts[patch];
    const tables = chosen[patch]();
    const [u, v, w] = tables.map((own, direction) =>
      [own.loads(sizes[direction]), slopeLoads(own, sizes[direction])].map((map) => placeMap(team.scratch, map)),
    );
    const grid: Grid = [tables[0].points, tables[1].points, tables[2].points];
    const planes = [0, 1, 2].map(() => team.scratch.take(grid[2].length * strides[2]));
    const term = { field: dilation[patch], axis, sign: handednessOf(workspace, patch) };
    inBatches(team, grid, 2, (batch, first) => {
      sampleCofactors(workspace, patch, batch, term, [0, 1, 2]).forEach((samples, parameter) => {
        const lines = alongAxis(team, v[Number(parameter === 1)], 1, samples, [grid[0].length, 0, 0]);
        planes[parameter].set(alongAxis(team, u[Number(parameter === 0)], 0, lines, sizes), first * strides[2]);
      });
    });
    const target = addressOf(components[axis], offset);
    for (const [parameter, room] of planes.entries())
      contract(team.kernels, w[Number(parameter === 2)], addressOf(room), target, strides[2], 1, parameter > 0);
  });
}
