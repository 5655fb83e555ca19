// The script of the solver's threads, which alone knows every task.

import { solveTask } from "../../analysis/solve-task.ts";
import type { Task } from "../../analysis/task.ts";
import { serve } from "../../numerics/threads/serve.ts";
import type { Team } from "../../numerics/threads/team.ts";
import type { Plan } from "../../spaces/patches/plan/plan.ts";

serve({
  solve: (team: Team, { task, storageBytes }: { task: Omit<Task, "plan">; storageBytes: number }, plan: Plan) =>
    solveTask(team, { ...task, plan }, storageBytes),
});
