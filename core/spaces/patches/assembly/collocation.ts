import { patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import { faceGrid, forEachOnFace } from "../../../geometry/topology/glue.ts";
import { solveBanded } from "../../../numerics/linear/banded.ts";
import type { FaceField } from "../../scalar-system.ts";
import { type FaceArray, gridOnFace } from "./faces.ts";
import { sampleField } from "./integrands.ts";
import { sampleShape } from "./sampling.ts";
import type { Workspace } from "./workspace.ts";

/** The coefficients that interpolate each field at its face's Greville points. */
export function collocateFaces({ team, layouts, shapes }: Workspace, terms: FaceField[]): FaceArray[] {
  const results = team.allocateAll(terms.map(({ face }) => faceGrid(layouts, face).sizes.reduce((a, b) => a * b)));
  team.each(terms.length, (task) => {
    const { face, field } = terms[task];
    const values = results[task];
    if (field.constant !== undefined) {
      values.fill(field.constant);
      return;
    }
    const { axes } = layouts[patchOf(face)];
    const grid = gridOnFace(face, (direction) => axes[direction].greville);
    values.set(sampleField(team, field, sampleShape(team, shapes[patchOf(face)], grid)));
    const [a, b] = tangentAxesOf(face).map((direction) => axes[direction]);
    for (let j = 0; j < b.size; j++) solveBanded(a.collocation, a.degree, values, j * a.size, 1);
    for (let i = 0; i < a.size; i++) solveBanded(b.collocation, b.degree, values, i, a.size);
  });
  return terms.map(({ face }, index) => ({ face, values: results[index] }));
}

/**
 * Makes `field` the given values less `offset` on their faces, and zero elsewhere. Where faces meet, the later one
 * wins, in every patch that shares the edge. `spare` is overwritten.
 */
export function imposeFaces(
  { team, plan, layouts, vectors }: Workspace,
  faces: FaceArray[],
  offset: number,
  field: Float64Array,
  spare: Float64Array,
): void {
  vectors.clear(field);
  const ranks = vectors.clear(spare);
  team.each(1, () => {
    faces.forEach(({ face, values }, index) => {
      const grid = faceGrid(layouts, face);
      forEachOnFace(grid, (place, i, j) => {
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
