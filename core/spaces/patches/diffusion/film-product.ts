import { normalAxisOf, patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import { faceGrid } from "../../../geometry/topology/glue.ts";
import type { FaceArray } from "../assembly/faces.ts";
import type { Workspace } from "../assembly/workspace.ts";

/** Adds `factor` times the product of a face's mass with `field` to `load`. It is `forEachMassEntry`, unrolled. */
export function addFilmProduct(
  { layouts }: Workspace,
  { face, values }: FaceArray,
  factor: number,
  field: Float64Array,
  load: Float64Array,
): void {
  const { first, strides } = faceGrid(layouts, face);
  const [inner, outer] = tangentAxesOf(face).map((direction) => layouts[patchOf(face)].axes[direction]);
  const { size, degree, neighbours } = inner;
  const halved = normalAxisOf(face) !== 0;
  const rows = values.length / outer.firstPair[outer.size];
  const stride = strides[0];
  for (let k = 0, start = 0; k < outer.size; k++) {
    const own = first + k * strides[1];
    for (let l = outer.neighbours[2 * k]; l < outer.neighbours[2 * k + 1]; l++, start += rows) {
      const far = first + l * strides[1];
      for (let i = 0, at = start; i < size; i++) {
        const end = neighbours[2 * i + 1];
        let sum = 0;
        if (halved) {
          const value = factor * field[own + i];
          at = start + (i & ~1) * (degree + 1) + (i & 1);
          for (let j = far + i; j < far + end; j++, at += 2) {
            sum += values[at] * field[j];
            load[j] += values[at] * value;
          }
        } else for (let j = neighbours[2 * i]; j < end; j++) sum += values[at++] * field[far + j * stride];
        load[own + i * stride] += factor * sum;
      }
    }
  }
}
