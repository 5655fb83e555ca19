import type { Field } from "../../../base/field.ts";
import { patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import { faceGrid, forEachOnFace } from "../../../geometry/topology/glue.ts";
import { solveBanded } from "../../../numerics/linear/banded.ts";
import type { FaceField } from "../../scalar-system.ts";
import { type FaceArray, gridOnFace } from "./faces.ts";
import { heldFunctions } from "./holding.ts";
import { sampleField } from "./integrands.ts";
import { checkedOnly } from "./piece-rule.ts";
import { sampleShape } from "./sampling.ts";
import { hostOf, type Workspace } from "./workspace.ts";

/** Values on a face. Those of a piece count only where `held` is 1. */
export type HeldArray = FaceArray & { held?: Uint8Array };

/** Where a formula does not reach smoothly past its piece, its values serve as coefficients instead. */
export const isInterpolated = ({ smooth }: Field, { values, held }: HeldArray): boolean =>
  !held || (smooth && values.every(Number.isFinite));

/** The coefficients that interpolate each field at its face's Greville points. */
export function collocateFaces(workspace: Workspace, terms: FaceField[]): HeldArray[] {
  const { team, layouts, shapes } = workspace;
  const hosts = terms.map(({ face }) => hostOf(workspace, face));
  const masks = terms.map(({ face }) => heldFunctions(workspace, face));
  const results = team.allocateAll(hosts.map((face) => faceGrid(layouts, face).sizes.reduce((a, b) => a * b)));
  team.each(terms.length, (task) => {
    const [face, { field }, values, held] = [hosts[task], terms[task], results[task], masks[task]];
    if (field.constant !== undefined) {
      values.fill(field.constant);
      return;
    }
    const { axes } = layouts[patchOf(face)];
    const grid = gridOnFace(face, (direction) => axes[direction].greville);
    const own = held ? checkedOnly(field, (at) => held[at] === 1, Number.NaN) : field;
    values.set(sampleField(team, own, sampleShape(team, shapes[patchOf(face)], grid)));
    if (!isInterpolated(field, { face, values, held })) return;
    const [a, b] = tangentAxesOf(face).map((direction) => axes[direction]);
    for (let j = 0; j < b.size; j++) solveBanded(a.collocation, a.degree, values, j * a.size, 1);
    for (let i = 0; i < a.size; i++) solveBanded(b.collocation, b.degree, values, i, a.size);
  });
  return hosts.map((face, index) => ({ face, values: results[index], held: masks[index] }));
}

/**
 * Makes `field` the given values less `offset` on their faces, and zero elsewhere. Where faces meet, the later one
 * wins, in every patch that shares the edge. `spare` is overwritten.
 */
export function imposeFaces(
  { team, plan, layouts, vectors }: Workspace,
  faces: HeldArray[],
  offset: number,
  field: Float64Array,
  spare: Float64Array,
): void {
  vectors.clear(field);
  const ranks = vectors.clear(spare);
  team.each(1, () => {
    faces.forEach(({ face, values, held }, index) => {
      const grid = faceGrid(layouts, face);
      forEachOnFace(grid, (place, i, j) => {
        if (held?.[i + j * grid.sizes[0]] === 0) return;
        field[place] = values[i + j * grid.sizes[0]] - offset;
        ranks[place] = index + 1;
      });
    });
    const { starts, items } = plan.copies;
    for (let group = 0; group + 1 < starts.length; group++) {
      let winner = items[starts[group]];
      for (let item = starts[group] + 1; item < starts[group + 1]; item++) {
        if (ranks[items[item]] > ranks[winner]) winner = items[item];
      }
      for (let item = starts[group]; item < starts[group + 1]; item++) field[items[item]] = field[winner];
    }
  });
}
