import { sweepOnPatches } from "../../analysis/reduced/on-patches.ts";
import type { Sweep } from "../../analysis/reduced/sweep.ts";
import type { Limits, Task } from "../../analysis/task.ts";
import type { Model } from "../../geometry/splines/model.ts";
import type { Team } from "../../numerics/threads/team.ts";
import { type ShapeRule, shaperOf, solvedShape } from "../sweep/shape.ts";

/** All the cases of one model, but for their parameters, as plain data. */
export interface SweepTask extends Omit<Task, "model" | "variants"> {
  /** The model, and those that are blended into it. */
  bases: Model[];
  shape?: ShapeRule;
  /** Whether the shape depends on the parameters. */
  moves: boolean;
}

export function openSweep(team: Team, { bases, shape, moves, ...task }: SweepTask, limits: Limits): Sweep {
  const shaper = shape && shaperOf(shape, bases);
  const shapeAt = (parameters: Record<string, number>): Model =>
    solvedShape(shaper?.(parameters) ?? bases[0], task.problem);
  const model = moves ? solvedShape(bases[0], task.problem) : shapeAt({});
  return sweepOnPatches(team, { ...task, model, ...(moves && { shapeAt }) }, limits);
}
