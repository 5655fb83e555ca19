import { directionClasses } from "./directions.ts";
import { degreeOf, isFlat, type PlanSpec } from "./spec.ts";

/** The solution's degree in each direction of each patch. A higher direction raises those that are glued to it. */
export function solutionDegrees(spec: PlanSpec): number[] {
  const least = degreeOf(spec);
  const degrees = spec.model.patches
    .flatMap(({ axes }) => axes)
    .map(({ degree }, direction) => (isFlat(spec.model, direction) ? degree : Math.max(degree, least)));
  for (const { members } of directionClasses(spec)) {
    const highest = members.reduce((most, { direction }) => Math.max(most, degrees[direction]), 0);
    for (const { direction } of members) degrees[direction] = highest;
  }
  return degrees;
}
