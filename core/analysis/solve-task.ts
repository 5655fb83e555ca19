import { Indefinite } from "../numerics/linear/conjugate-gradients.ts";
import type { Team } from "../numerics/threads/team.ts";
import type { Result } from "../physics/seam/problem.ts";
import { physicsOf } from "../physics/table.ts";
import { PatchSpace } from "../spaces/patches/patch-space.ts";
import type { Method } from "../spaces/patches/plan/plan.ts";
import { chargeFirst } from "./shared-time.ts";
import type { Task } from "./task.ts";

function solveWith(team: Team, task: Task, method: Method, storageBytes: number): Result[] {
  const { problem, variants = [], options = {} } = task;
  const start = performance.now();
  const space = new PatchSpace(team, task, { method, storageBytes, tolerance: options.tolerance });
  const results = physicsOf(problem).solve(space, [problem, ...variants], options);
  chargeFirst(results, start);
  return results;
}

/** Solves a task's problems. Every thread of the team calls it, and the first one's results are complete. */
export function solveTask(team: Team, task: Task, storageBytes: number): Result[] {
  try {
    return solveWith(team, task, task.plan.method, storageBytes);
  } catch (error) {
    // Gauss weights are positive, so its matrix is definite on any shape.
    if (!(error instanceof Indefinite) || task.plan.method !== "lookup") throw error;
    team.reset();
    return solveWith(team, task, "gauss", storageBytes);
  }
}
