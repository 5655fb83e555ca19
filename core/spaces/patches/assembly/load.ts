import type { Field } from "../../../base/field.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { alongAxis, placeMap } from "../../../numerics/kernels/linear-map.ts";
import { chooseTables } from "./adapt.ts";
import { densityIntegrand } from "./integrands.ts";
import { inBatches } from "./sampling.ts";
import { balancedSlabs, type Workspace } from "./workspace.ts";

/** Writes the integrals of each field, given patch by patch, against every basis function to the load of the same index. */
export function assembleLoads(workspace: Workspace, fields: Field[][], loads: Float64Array[]): void {
  const { team, layouts, shapes } = workspace;
  const integrands = shapes.map((shape, patch) =>
    densityIntegrand(
      team,
      patch,
      shape,
      fields.map((byPatch) => byPatch[patch]),
    ),
  );
  const tables = chooseTables(workspace, integrands);
  const slabs = balancedSlabs(workspace);
  team.each(slabs.length, (task) => {
    const { patch, from, to } = slabs[task];
    const { sizes, strides, offset } = layouts[patch];
    const [u, v, w] = tables[patch]();
    const [alongU, alongV, alongW] = [u, v, w].map((table, axis) => placeMap(team.scratch, table.loads(sizes[axis])));
    const points = w.points.subarray(w.from[from], w.to[to - 1]);
    const planeLength = strides[2];
    const planes = fields.map(() => team.scratch.take(points.length * planeLength));
    inBatches(team, [u.points, v.points, points], 2, (batch, first) => {
      const lines = alongAxis(team, alongV, 1, integrands[patch].sample(batch), [u.points.length, 0, 0]);
      const done = alongAxis(team, alongU, 0, lines, sizes);
      const length = done.length / fields.length;
      for (const [field, room] of planes.entries()) {
        room.set(done.subarray(field * length, (field + 1) * length), first * planeLength);
      }
    });
    for (const { row, rows, column, columns, offset: start } of alongW.blocks) {
      const [first, end] = [Math.max(row, from), Math.min(row + rows, to)];
      if (first >= end) continue;
      const table = addressOf(alongW.entries, start + first - row);
      planes.forEach((room, field) => {
        const source = addressOf(room, (column - w.from[from]) * planeLength);
        const target = addressOf(loads[field], offset + first * planeLength);
        team.kernels.multiply(
          end - first,
          planeLength,
          columns,
          table,
          1,
          rows,
          source,
          planeLength,
          target,
          planeLength,
          false,
        );
      });
    }
  });
}
