import type { Task, TaskResult } from "../core/analysis/task.ts";
import { figure } from "../core/geometry/shapes/figure.ts";
import { heatSink } from "../core/geometry/shapes/heat-sink.ts";
import type { Model } from "../core/geometry/splines/model.ts";
import { memberOf } from "../core/study/family/member.ts";
import { Families, type Prepared } from "../core/study/family/registry.ts";
import { checkSetup } from "../core/study/reading/check-study.ts";
import type { SetupInput } from "../core/study/schema/schema.ts";
import { SolverPool } from "../core/study/threads/solver-pool.ts";
import { WAVE } from "./command.ts";
import { count, percent, printHeader, printRow, seconds, times } from "./print.ts";

const MEMBERS = 20;
/** That of the solver under the default accuracy. */
const TOLERANCE = 1e-6;

const figureOf = (member: number): Model => figure({ member, degree: 3 });
const sinkOf = (member: number): Model => heatSink({ fins: 4, height: 0.015 + 0.001 * ((member + 10) % MEMBERS) });
const cooled = (coefficient: number): SetupInput["boundary"][number] => ({
  on: "all",
  convection: { coefficient, ambient: 20 },
});

const STUDIES: Record<string, [(member: number) => Model, SetupInput]> = {
  "Figures, a smooth wave": [
    figureOf,
    { physics: { source: `12*${WAVE}` }, boundary: [{ on: "all", temperature: WAVE }] },
  ],
  "Figures, a source and a held skin": [
    figureOf,
    { physics: { source: 1 }, boundary: [{ on: "all", temperature: 0 }] },
  ],
  "Heat sinks, a heated base": [
    sinkOf,
    { physics: { conductivity: 200 }, boundary: [cooled(60), { on: { where: "z < 1e-6" }, flux: 30_000 }] },
  ],
  "Heat sinks, a chip": [
    sinkOf,
    {
      physics: { conductivity: 200 },
      boundary: [cooled(60), { on: { region: "z < 1e-6 and 0.013 < x < 0.023 and 0.009 < y < 0.019" }, power: 5 }],
    },
  ],
};

/** The seconds that the thread spends on a task, with its result. */
async function timed(pool: SolverPool, task: Task): Promise<[number, TaskResult]> {
  const start = process.cpuUsage();
  const [result] = await pool.solve(task);
  const { user, system } = process.cpuUsage(start);
  return [(user + system) / 1e6, result];
}

async function measure(pool: SolverPool, models: Model[], given: SetupInput): Promise<(string | number)[]> {
  const families = new Families(checkSetup(given));
  const spent = { choosing: 0, members: 0, plain: 0 };
  const chooser = {
    async solve(task: Parameters<SolverPool["solve"]>[0]): Promise<TaskResult[]> {
      const [own, result] = await timed(pool, task as Task);
      spent.choosing += own;
      return [result];
    },
  };
  let [dofs, refined, worst] = [0, 0, 0];
  for (const model of models) {
    const { plan, pieces, spec, choice, problem, accuracy } = (await families.prepare(
      memberOf(model),
      "",
      chooser,
    )) as Prepared;
    const task = { plan, pieces, model, problem };
    const [checked, { figures }] = await timed(pool, { ...task, spec, choice, options: { accuracy } });
    const [plain] = await timed(pool, { ...task, options: { tolerance: TOLERANCE } });
    spent.members += checked;
    spent.plain += plain;
    dofs = plan.dofs;
    refined += Number(figures.dofs !== dofs);
    worst = Math.max(worst, figures.estimatedError as number);
  }
  const { choosing, members, plain } = spent;
  return [
    count(dofs),
    refined,
    percent(worst),
    ...[choosing, members, plain].map(seconds),
    times((choosing + members) / plain),
  ];
}

/** What accuracy control costs a family, against the same solves on the mesh that it chose. */
export async function benchAccuracy(): Promise<void> {
  const pool = new SolverPool({ threads: 1 });
  printHeader(
    `Families of ${MEMBERS} at the default accuracy, in processor time on one thread`,
    ...[
      "Study",
      "Unknowns",
      "Refined further",
      "Greatest estimate",
      "Choosing",
      "Members, checked",
      "Solves alone",
      "Ratio",
    ],
  );
  for (const [name, [modelOf, setup]] of Object.entries(STUDIES)) {
    const models = Array.from({ length: MEMBERS }, (_, member) => modelOf(member));
    // Compilation is left out of both sides.
    await measure(pool, models.slice(0, 2), setup);
    printRow(name, ...(await measure(pool, models, setup)));
  }
  await pool.close();
}
