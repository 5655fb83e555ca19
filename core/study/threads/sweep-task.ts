import { sweepOnPatches } from "../../analysis/reduced/on-patches.ts";
import { type SolidSweep, sweepOnSolid } from "../../analysis/reduced/on-solids.ts";
import type { Sweep } from "../../analysis/reduced/sweep.ts";
import type { Limits, Task } from "../../analysis/task.ts";
import type { Model } from "../../geometry/splines/model.ts";
import type { Team } from "../../numerics/threads/team.ts";
import { type ShapeRule, shaperOf, solvedShape } from "../sweep/shape.ts";

export interface PatchSweepTask extends Omit<Task, "model" | "variants"> {
  /** The model, and those that are blended into it. */
  bases: Model[];
  shape?: ShapeRule;
  /** Whether the shape depends on the parameters. */
  moves: boolean;
}

/** All the cases of one model, but for their parameters, as plain data. */
export type SweepTask = PatchSweepTask | SolidSweep;

export function openSweep(team: Team, sweep: SweepTask, limits: Limits): Sweep {
  if ("solid" in sweep) return sweepOnSolid(team, sweep, limits);
  const { bases, shape, moves, ...task } = sweep;
  const shaper = shape && shaperOf(shape, bases);
  const shapeAt = (parameters: Record<string, number>): Model =>
    solvedShape(shaper?.(parameters) ?? bases[0], task.problem);
  const model = moves ? solvedShape(bases[0], task.problem) : shapeAt({});
  return sweepOnPatches(team, { ...task, model, ...(moves && { shapeAt }) }, limits);
}
