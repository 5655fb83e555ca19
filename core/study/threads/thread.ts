// The script of the solver's threads, which alone knows every task.

import { refinePatches } from "../../analysis/accuracy/on-patches.ts";
import { solveSolid } from "../../analysis/accuracy/on-solids.ts";
import { type StepName, takeStep } from "../../analysis/reduced/steps.ts";
import { solveTask } from "../../analysis/solve-task.ts";
import type { Limits, SolidTask, Task } from "../../analysis/task.ts";
import { serve } from "../../numerics/threads/serve.ts";
import type { Team } from "../../numerics/threads/team.ts";
import type { Plan } from "../../spaces/patches/plan/plan.ts";
import { openSweep, type SweepTask } from "./sweep-task.ts";

interface Step {
  task: Omit<SweepTask, "plan">;
  limits: Limits;
  name: StepName;
  input: unknown;
}

serve({
  solve: (team: Team, { task, storageBytes }: { task: Omit<Task, "plan">; storageBytes: number }, plan: Plan) =>
    solveTask(team, { ...task, plan }, storageBytes),
  refine: (team: Team, { task, limits }: { task: Omit<Task, "plan">; limits: Limits }, plan: Plan) =>
    refinePatches(team, { ...task, plan }, limits),
  reduce: (team: Team, { task, limits, name, input }: Step, plan: Plan) =>
    takeStep({ team, open: () => openSweep(team, { ...task, plan }, limits) }, name, input),
  solveSolid: (team: Team, { task, limits }: { task: SolidTask; limits: Limits }) => solveSolid(team, task, limits),
});
