import type { Team } from "../../numerics/threads/team.ts";
import type { Result } from "../../physics/seam/problem.ts";
import type { Limits, SolidTask } from "../task.ts";

/** Solves a solid, to its accuracy where it has one. */
export function solveSolid(_team: Team, _task: SolidTask, _limits: Limits): Result[] {
  throw new Error("solids are not available");
}
