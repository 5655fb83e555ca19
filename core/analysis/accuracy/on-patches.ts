import type { Team } from "../../numerics/threads/team.ts";
import { solveTask } from "../solve-task.ts";
import type { Limits, Task, TaskResult } from "../task.ts";

/** Solves a task to its accuracy. */
export function refinePatches(team: Team, task: Task, limits: Limits): TaskResult[] {
  const results: TaskResult[] = solveTask(team, task, limits.bytes / 2);
  results[0].choice = { mesh: { knots: [] } };
  return results;
}
