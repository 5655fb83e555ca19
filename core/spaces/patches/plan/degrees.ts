import { patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import { degreeOf, type PlanSpec } from "./spec.ts";

/** The solution's degree in each direction of each patch. A higher direction raises those that are glued to it. */
export function solutionDegrees(spec: PlanSpec): number[] {
  const least = degreeOf(spec);
  const degrees = spec.model.patches.flatMap(({ axes }) => axes.map(({ degree }) => Math.max(degree, least)));
  const links = spec.topology.interfaces.flatMap(({ faces, swapped }) => {
    const [own, other] = faces.map((face) => tangentAxesOf(face).map((axis) => 3 * patchOf(face) + axis));
    return own.map((index, direction) => [index, other[swapped ? 1 - direction : direction]]);
  });
  for (let changed = true; changed; ) {
    changed = false;
    for (const [a, b] of links) {
      changed ||= degrees[a] !== degrees[b];
      degrees[a] = degrees[b] = Math.max(degrees[a], degrees[b]);
    }
  }
  return degrees;
}
