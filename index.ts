export { InputError } from "./core/base/errors.ts";
export { readModel } from "./core/formats/splines/read-model.ts";
export type { Model, Patch, ScalarSpline } from "./core/geometry/splines/model.ts";
export type { Row } from "./core/study/cases/row.ts";
export type { SetupInput as Setup, StudyInput as Study } from "./core/study/schema/schema.ts";
export { type FamilyPlan, planFamily, type Solution, Solver } from "./core/study/solving/in-memory.ts";
export type { Summary } from "./report/summary.ts";
export type { RunOptions } from "./runner/run-study.ts";

import type { StudyInput } from "./core/study/schema/schema.ts";
import { SolverPool } from "./core/study/threads/solver-pool.ts";
import type { Summary } from "./report/summary.ts";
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
