import { unchecked } from "../../../base/field.ts";
import type { NodeValues } from "../../../formats/results/output-field.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import type { Fields } from "../../space.ts";
import { pointIn } from "../cutting/pieces.ts";
import type { PointList } from "../integration/integrator.ts";
import type { Sampler } from "../integration/sampler.ts";
import { POINT } from "../integration/tables.ts";

/** Writes a solution's gradients along the model's axes, three numbers a point, from `out[at]` on. */
export function writeGradients<Numbers extends Float32Array | Float64Array>(
  sampler: Sampler,
  field: Float64Array,
  points: PointList,
  out: Numbers,
  at = 0,
): Numbers {
  const [x, y, z] = sampler.mesh.tree.grid.frame.axes;
  const slopes = sampler.slopesOf(field, points);
  for (let from = 0, to = at; from < 4 * points.count; from += 4)
    for (let axis = 0; axis < 3; axis++)
      out[to++] = x[axis] * slopes[from + 1] + y[axis] * slopes[from + 2] + z[axis] * slopes[from + 3];
  return out;
}

export const nodeValuesAt = (sampler: Sampler, fields: Fields, points: PointList): NodeValues => ({
  body: sampler.cell.body,
  values: (name) => sampler.valuesOf(fields[name], points),
  gradients: (name) => writeGradients(sampler, fields[name], points, new Float64Array(3 * points.count)),
  evaluate: (field, state) => sampler.sample(unchecked(field), points, state).slice(),
});

/** In the grid's coordinates. */
export const placeOfPoint = ({ cell }: Sampler, { data }: PointList, point: number): Vector =>
  pointIn(cell, data[POINT * point], data[POINT * point + 1], data[POINT * point + 2]);

export function listAt(sampler: Sampler, place: Vector): PointList {
  const list = sampler.listOf(1);
  for (let axis = 0; axis < 3; axis++)
    list.data[axis] = (place[axis] - sampler.cell.low[axis]) / sampler.cell.size[axis];
  return list;
}
