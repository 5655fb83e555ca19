import { InputError } from "../../base/errors.ts";
import { type Case, groupsOf, type Roles, rolesOf } from "../cases/expand.ts";
import { failedRow, type Row } from "../cases/row.ts";
import { isSolid } from "../family/member.ts";
import type { Members } from "../family/member-source.ts";
import type { Artifacts } from "../family/mesh-choice.ts";
import type { Families } from "../family/registry.ts";
import { FamilyRefused } from "../family/registry.ts";
import type { Study } from "../schema/schema.ts";
import type { SolverPool } from "../threads/solver-pool.ts";
import type { AnyJob, Started } from "./job.ts";
import { jobsOf } from "./job.ts";
import { screen, type Turn } from "./screen.ts";
import { type ResultFile, type SolvedCase, solveTogether } from "./solve-case.ts";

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
  /** Keeps reduced models. */
  artifacts?: Artifacts;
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

async function finishGroup(run: Run, roles: Roles, group: number[], turn: Turn<Started>): Promise<void> {
  const cases = group.map((index) => run.cases[index]);
  const solve = async (): ReturnType<typeof outcomesOf> => {
    if ("error" in turn) throw turn.error;
    return outcomesOf(run.pool, jobsOf(run.study, roles, cases, turn.value));
  };
  const outcomes = await solve().catch((error) => cases.map(() => ({ error })));
  for (const [at, outcome] of outcomes.entries()) {
    if (run.skip?.(group[at])) continue;
    const fail = (error: unknown): Row => failedRow(cases[at], error);
    const row =
      "error" in outcome
        ? fail(outcome.error)
        : await run.store(outcome.files, group[at]).then(() => outcome.row, fail);
    run.onRow(row, group[at]);
  }
}

/** The study's reference founds its family, wherever it stands among the cases. */
async function admitReference({ study: { reference }, members, families }: Run): Promise<void> {
  if (reference === undefined || families.hasAdmitted(reference)) return;
  try {
    const member = await members.get(reference);
    if (!isSolid(member)) families.admit(member, reference);
  } catch (error) {
    const refused = error instanceof InputError && !(error instanceof FamilyRefused);
    throw refused ? new FamilyRefused(`reference: ${reference}: ${error.message}`) : error;
  }
}

/** Solves every case, reading and storing some while others are solved. Throws FamilyRefused where none can start. */
export async function solveCases(run: Run): Promise<void> {
  const { study, cases, members, families, signal } = run;
  const [roles, groups] = [rolesOf(study), groupsOf(study, cases)];
  const files = [...new Set(cases.map(({ file }) => file))];
  const positions = new Map(files.map((file, position) => [file, position]));
  const start = async (index: number): Promise<Started> => {
    const first = cases[groups[index][0]];
    const position = positions.get(first.file) as number;
    for (const file of files.slice(position, position + 1 + members.lookahead)) members.get(file);
    const bases = await members.basesOf(first);
    return { bases, prepared: await families.prepare(bases[0], first.file, run.pool) };
  };
  await admitReference(run);
  const busy = new Set<Promise<void>>();
  for await (const turn of screen(groups.length, start, signal)) {
    if (groups[turn.index].every((index) => run.skip?.(index))) continue;
    // One more than the pool needs, so that it has work while a result is stored.
    while (busy.size > run.pool.concurrency) await Promise.race(busy);
    if (signal?.aborted) break;
    const task: Promise<void> = finishGroup(run, roles, groups[turn.index], turn).then(() => void busy.delete(task));
    // Where `onRow` throws, the task stays in the set and its error comes out of the next wait.
    task.catch(() => {});
    busy.add(task);
  }
  await Promise.all(busy);
}
