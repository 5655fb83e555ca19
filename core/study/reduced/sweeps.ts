import { FEWEST_CASES, type Syllabus, syllabusOf } from "../../analysis/reduced/syllabus.ts";
import { type Case, rolesOf } from "../cases/expand.ts";
import type { Member } from "../family/member.ts";
import { type Artifacts, keptChoice } from "../family/mesh-choice.ts";
import { accuracyOf, type Study } from "../schema/schema.ts";
import type { Started } from "../solving/job.ts";
import type { SolverPool } from "../threads/solver-pool.ts";
import type { SweepTask } from "../threads/sweep-task.ts";

export type StepPool = Pick<SolverPool, "step" | "chooseSolidMesh" | "threads">;

/** So many of a sweep's cases choose a solid's mesh. */
const CHOOSERS = 3;

/** Whether anything in the study itself stands against reduced models. */
export const mayReduce = (study: Study): boolean =>
  study.reduce !== false &&
  study.parameters !== undefined &&
  accuracyOf(study) !== undefined &&
  !(study.time || study.gradients?.length || study.output.matrix);

/** The syllabus of each model that has cases enough, by its file. */
export function syllabusesOf(study: Study, cases: Pick<Case, "file" | "parameters">[]): Map<string, Syllabus> {
  const byFile = new Map<string, Record<string, number>[]>();
  for (const { file, parameters = {} } of mayReduce(study) && cases.length >= FEWEST_CASES ? cases : []) {
    if (!byFile.has(file)) byFile.set(file, []);
    byFile.get(file)?.push(parameters);
  }
  const entries = [...byFile].map(([file, all]) => [file, syllabusOf(all)] as const);
  return new Map(entries.flatMap(([file, syllabus]) => (syllabus ? [[file, syllabus]] : [])));
}

/** The cases of a model on their one mesh, which a solid has to be given first. Nothing where they share none. */
export async function sweepTaskOf(
  study: Study,
  { bases, prepared }: Started,
  { candidates }: Syllabus,
  pool: StepPool,
  artifacts?: Artifacts,
): Promise<SweepTask | undefined> {
  const { problem, accuracy } = prepared;
  const options = { ...study.solver, accuracy, field: study.output.fields, system: false };
  if ("plan" in prepared) {
    const { plan, pieces, spec, choice } = prepared;
    const [models, moves] = [(bases as Member[]).map(({ model }) => model), rolesOf(study).shape.length > 0];
    return choice && { plan, pieces, spec, choice, problem, options, bases: models, shape: study.shape, moves };
  }
  if (study.shape) return undefined;
  const task = { solid: prepared.solid, refine: prepared.refine, problem, options: { ...options, field: false } };
  const cases = candidates.slice(0, CHOOSERS);
  const choose = async (): ReturnType<StepPool["chooseSolidMesh"]> =>
    (await pool.step(task, "isLinear", cases[0])) ? pool.chooseSolidMesh(task, cases) : undefined;
  const choice = await keptChoice([task, cases], choose, artifacts);
  return choice && { ...task, options, choice };
}
