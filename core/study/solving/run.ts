import type { TaskResult } from "../../analysis/task.ts";
import { InputError } from "../../base/errors.ts";
import type { Case, Roles } from "../cases/expand.ts";
import { failedRow, type Row } from "../cases/row.ts";
import type { Members } from "../family/member-source.ts";
import type { Families } from "../family/registry.ts";
import type { Study } from "../schema/schema.ts";
import type { Parameters } from "../sweep/parameters.ts";
import type { SolverPool } from "../threads/solver-pool.ts";
import type { AnyJob, Started } from "./job.ts";
import { jobsOf } from "./job.ts";
import type { ResultFile } from "./result-files.ts";
import type { Turn } from "./screen.ts";
import { type SolvedCase, solveTogether } from "./solve-case.ts";

/** What training has left for the cases of one model. */
export interface Reducer {
  /** Where there is a reduced model. It gives nothing for a doubtful case. */
  answer?(cases: Parameters[]): Promise<(TaskResult | undefined)[]>;
  /** The full solves that were made on the way, by `keyOfCase`. */
  solved?: Map<string, TaskResult>;
  seconds: number;
}

export interface Run {
  study: Study;
  cases: Case[];
  members: Pick<Members, "basesOf" | "get" | "lookahead">;
  families: Families;
  pool: Pick<SolverPool, "solve" | "concurrency">;
  /** Keeps the result files of a case. Where it throws, that case fails. */
  store(files: ResultFile[], index: number): Promise<void>;
  /** Called once for each case, in the order in which they finish. */
  onRow(row: Row, index: number): void;
  /** The cases that need no row. They still count in all that the cases share. */
  skip?(index: number): boolean;
  /** Is asked once for each model, before its first case is solved. */
  reducerFor?(file: string, started: Started): Promise<Reducer | undefined>;
  /** Stops the start of further cases. */
  signal?: AbortSignal;
}

/** Where one of several cases is at fault, each is solved alone, so that it fails alone. */
async function outcomesOf(pool: Run["pool"], jobs: AnyJob[]): Promise<(SolvedCase | { error: unknown })[]> {
  try {
    return await solveTogether(pool, jobs);
  } catch (error) {
    if (jobs.length === 1 || !(error instanceof InputError)) return jobs.map(() => ({ error }));
    return (await Promise.all(jobs.map((job) => outcomesOf(pool, [job])))).flat();
  }
}

export async function finishGroup(run: Run, roles: Roles, group: number[], turn: Turn<Started>): Promise<void> {
  const cases = group.map((index) => run.cases[index]);
  const solve = async (): ReturnType<typeof outcomesOf> => {
    if ("error" in turn) throw turn.error;
    return outcomesOf(run.pool, jobsOf(run.study, roles, cases, turn.value));
  };
  const outcomes = await solve().catch((error) => cases.map(() => ({ error })));
  for (const [at, outcome] of outcomes.entries()) await finishCase(run, group[at], outcome);
}

export async function finishCase(run: Run, index: number, outcome: SolvedCase | { error: unknown }): Promise<void> {
  if (run.skip?.(index)) return;
  const fail = (error: unknown): Row => failedRow(run.cases[index], error);
  const row =
    "error" in outcome ? fail(outcome.error) : await run.store(outcome.files, index).then(() => outcome.row, fail);
  run.onRow(row, index);
}
