import type { SolverPool } from "../pool/solver-pool.ts";
import type { Model } from "../splines/model.ts";
import { Families, type FamilyOptions, FamilyRefused } from "./families.ts";
import { memberOf } from "./family.ts";
import type { CaseName } from "./names.ts";
import { failedRow, type Row } from "./row.ts";
import type { Study } from "./schema.ts";
import { type CaseJob, type ResultFile, solveCase } from "./solve-case.ts";

/** The run stops when the study suits none of this many readable models at its start. */
const REFUSALS_TO_STOP = 20;

/** One row to be. Its model is made only when its turn comes. */
export interface Case extends CaseName {
  load(): Promise<Model>;
}

export interface Run extends FamilyOptions {
  study: Study;
  cases: Case[];
  pool: Pick<SolverPool, "solve" | "concurrency">;
  /** Keeps the result files of a case. Where it throws, that case fails. */
  store(files: ResultFile[]): Promise<void>;
  /** Called once for each case, in the order in which they finish. */
  onRow(row: Row, index: number): void;
  /** Stops the start of further cases. */
  signal?: AbortSignal;
}

type Turn = { index: number } & ({ job: CaseJob } | { error: unknown });

async function takeTurn({ study, cases }: Run, families: Families, index: number): Promise<Turn> {
  const { name, stem, file } = cases[index];
  try {
    const member = memberOf(await cases[index].load());
    const prepared = await families.prepare(member, file);
    return { index, job: { name, stem, file, member, ...prepared, solver: study.solver, output: study.output } };
  } catch (error) {
    return { index, error };
  }
}

/**
 * The cases in order. Failures are held back until one case can start: a study that suits no model stops the run
 * before any work, while a stray file of another family fails alone wherever it stands.
 */
async function* turnsOf(run: Run): AsyncGenerator<Turn> {
  const families = new Families(run.study, run);
  const held: Turn[] = [];
  const refusals: FamilyRefused[] = [];
  let started = false;
  for (let index = 0; index < run.cases.length && refusals.length < REFUSALS_TO_STOP; index++) {
    if (run.signal?.aborted) return;
    const turn = await takeTurn(run, families, index);
    held.push(turn);
    started ||= "job" in turn;
    if (started) yield* held.splice(0);
    else if ("error" in turn && turn.error instanceof FamilyRefused) refusals.push(turn.error);
  }
  if (!started && refusals.length > 0) throw refusals[0];
  yield* held;
}

async function rowOf({ pool, store, cases }: Run, turn: Turn): Promise<Row> {
  if ("error" in turn) return failedRow(cases[turn.index], turn.error);
  try {
    const { row, files } = await solveCase(pool, turn.job);
    await store(files);
    return row;
  } catch (error) {
    return failedRow(turn.job, error);
  }
}

/** Solves every case, reading and storing some while others are solved. Throws FamilyRefused where none can start. */
export async function solveCases(run: Run): Promise<void> {
  const busy = new Set<Promise<void>>();
  for await (const turn of turnsOf(run)) {
    // One more than the pool needs, so that it has work while a result is stored.
    while (busy.size > run.pool.concurrency) await Promise.race(busy);
    if (run.signal?.aborted) break;
    const task: Promise<void> = rowOf(run, turn).then((row) => {
      run.onRow(row, turn.index);
      busy.delete(task);
    });
    // Where `onRow` throws, the task stays in the set and its error comes out of the next wait.
    task.catch(() => {});
    busy.add(task);
  }
  await Promise.all(busy);
}
