export { InputError } from "./core/base/errors.ts";
export { readSolid } from "./core/formats/solids/read-solid.ts";
export { readModel } from "./core/formats/splines/read-model.ts";
export type { Model, Patch, ScalarSpline } from "./core/geometry/splines/model.ts";
export type { Row } from "./core/study/cases/row.ts";
export type { HeatSetup as Setup, HeatStudy as Study } from "./core/study/schema/public-types.ts";
export type { SetupInput as AnySetup, StudyInput as AnyStudy } from "./core/study/schema/schema.ts";
export {
  type FamilyPlan,
  type Part,
  planFamily,
  type SolidSolution,
  type Solution,
  Solver,
} from "./core/study/solving/in-memory.ts";
export type { Summary } from "./report/summary.ts";
export type { RunOptions } from "./runner/run-study.ts";

import type { StudyInput } from "./core/study/schema/schema.ts";
import type { SolidSolution } from "./core/study/solving/in-memory.ts";
import { filesOfSolution } from "./core/study/solving/in-memory.ts";
import { SolverPool } from "./core/study/threads/solver-pool.ts";
import type { Summary } from "./report/summary.ts";
import { AtomicFolder } from "./runner/atomic-folder.ts";
import { type RunOptions, runOnPool } from "./runner/run-study.ts";

/**
 * Solves a study, given as a file or as an object whose paths are relative to the working folder. A model that
 * fails has its row. Where nothing can start, it rejects with an InputError.
 */
export async function runStudy(
  study: string | StudyInput,
  options: RunOptions & { threads?: number } = {},
): Promise<Summary> {
  const pool = new SolverPool({ threads: options.threads });
  try {
    return await runOnPool(pool, study, options);
  } finally {
    await pool.close();
  }
}

/** Writes into `folder` the files that a run would write for a solution, and returns their names. */
export async function writeResults(solution: SolidSolution, folder: string, name: string): Promise<string[]> {
  const files = filesOfSolution(solution, name);
  const out = new AtomicFolder(folder);
  await out.write(files).finally(() => out.close());
  return files.map((file) => file.name);
}
