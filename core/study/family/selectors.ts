import type { Model } from "../../geometry/splines/model.ts";
import type { Topology } from "../../geometry/topology/types.ts";
import type { AnyProblem } from "../../physics/table.ts";
import type { Setup } from "../schema/schema.ts";
import { conditionsOn } from "../selection/selection.ts";
import { selectFaces } from "../selection/whole-faces.ts";

export { compileTest, selectorsOf, usesCoordinates } from "../selection/tests.ts";

export function resolveBoundary(
  entries: Setup["boundary"],
  groups: string[][],
  model: Model,
  topology: Topology,
): AnyProblem["boundary"] {
  const selected = entries.map(({ on }, index) => selectFaces(on, ["boundary", index, "on"], { model, topology }));
  return conditionsOn(entries, groups, selected);
}
