// The script of the solver's threads, which alone knows every task.

import { refinePatches } from "../../analysis/accuracy/on-patches.ts";
import { solveSolid } from "../../analysis/accuracy/on-solids.ts";
import { chooseSolidMesh } from "../../analysis/reduced/on-solids.ts";
import { type StepName, takeStep } from "../../analysis/reduced/steps.ts";
import type { Parameters } from "../../analysis/reduced/sweep.ts";
import { solveTask } from "../../analysis/solve-task.ts";
import type { Limits, SolidTask, Task } from "../../analysis/task.ts";
import { serve } from "../../numerics/threads/serve.ts";
import type { Team } from "../../numerics/threads/team.ts";
import type { Plan } from "../../spaces/patches/plan/plan.ts";
import { openSweep, type SweepTask } from "./sweep-task.ts";

interface Step {
  /** Without its plan or its solid, which are sent only once. */
  task: Partial<SweepTask>;
  limits: Limits;
  name: StepName;
  input: unknown;
}

serve({
  solve: (team: Team, { task, storageBytes }: { task: Omit<Task, "plan">; storageBytes: number }, plan: Plan) =>
    solveTask(team, { ...task, plan }, storageBytes),
  refine: (team: Team, { task, limits }: { task: Omit<Task, "plan">; limits: Limits }, plan: Plan) =>
    refinePatches(team, { ...task, plan }, limits),
  reduce: (team: Team, { task, limits, name, input }: Step, shared: object) =>
    takeStep(
      {
        team,
        open: () => openSweep(team, { ...task, ["refine" in task ? "solid" : "plan"]: shared } as SweepTask, limits),
      },
      name,
      input,
    ),
  chooseSolidMesh: (team: Team, { task, cases, limits }: { task: SolidTask; cases: Parameters[]; limits: Limits }) =>
    chooseSolidMesh(team, task, cases, limits),
  solveSolid: (team: Team, { task, limits }: { task: SolidTask; limits: Limits }) => solveSolid(team, task, limits),
});
