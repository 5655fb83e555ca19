import type { TaskResult } from "../../analysis/task.ts";
import type { Result } from "../../physics/seam/problem.ts";
import type { RowFigures, SolvedRow } from "../cases/row.ts";
import { isSolid } from "../family/member.ts";
import type { SolverPool } from "../threads/solver-pool.ts";
import type { AnyJob } from "./job.ts";
import { taskOf } from "./job.ts";
import type { ResultFile } from "./result-files.ts";
import { resultFiles } from "./result-files.ts";

export interface SolvedCase {
  row: SolvedRow;
  files: ResultFile[];
  result: TaskResult;
}

function parameterGradients(job: AnyJob, { gradients }: Result): SolvedRow["gradients"] {
  const byParameter = gradients && "plan" in job ? job.chain?.(Object.values(gradients)) : undefined;
  if (!gradients || !byParameter?.length) return undefined;
  const along = (index: number): Record<string, number> =>
    Object.fromEntries(byParameter.map(([name, derivatives]) => [name, derivatives[index]]));
  return Object.fromEntries(Object.keys(gradients).map((objective, index) => [objective, along(index)]));
}

export function solvedCase(job: AnyJob, result: TaskResult, solvedBy: SolvedRow["solvedBy"] = "full"): SolvedCase {
  const { name, file, parameters, member, planSeconds } = job;
  const [files, gradients] = [resultFiles(job, result), parameterGradients(job, result)];
  const fit = isSolid(member) ? undefined : member.fit;
  const total = planSeconds + result.seconds.total;
  const row: SolvedRow = {
    name,
    status: "ok",
    file,
    // The letter keeps a spreadsheet from reading it as a number.
    family: isSolid(member) ? member.family : `f${member.family.slice(0, 8)}`,
    ...(parameters && { parameters }),
    ...(result.figures as RowFigures),
    solvedBy,
    ...(gradients && { gradients }),
    ...(fit && { fit: fit.quality }),
    seconds: { plan: planSeconds, ...result.seconds, total, ...(fit && { fit: fit.seconds }) },
    warnings: [...new Set([...member.warnings, ...job.warnings, ...result.warnings])],
    files: files.map((each) => each.name),
  };
  return { row, files, result };
}

/**
 * From a plan, the physics and a model to rows and their files: the one way that any model is solved. The jobs may
 * differ only in loads and boundary values, and share one matrix. An InputError is a case's own fault and will come
 * again; `failedRow` turns it into a row.
 */
export async function solveTogether(pool: Pick<SolverPool, "solve">, jobs: AnyJob[]): Promise<SolvedCase[]> {
  const results = await pool.solve(taskOf(jobs), jobs[0].wide);
  return results.map((result, index) => solvedCase(jobs[index], result));
}
