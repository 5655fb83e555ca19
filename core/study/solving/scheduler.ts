import { InputError } from "../../base/errors.ts";
import { type Case, groupsOf, type Roles, rolesOf } from "../cases/expand.ts";
import { failedRow, type Row } from "../cases/row.ts";
import type { Member } from "../family/member.ts";
import type { Members } from "../family/member-source.ts";
import type { Families, Prepared } from "../family/registry.ts";
import type { Study } from "../schema/schema.ts";
import { chainToParameter } from "../sweep/chain.ts";
import { checkNotInsideOut, shapeOf } from "../sweep/shape.ts";
import type { SolverPool } from "../threads/solver-pool.ts";
import { screen, type Turn } from "./screen.ts";
import { type CaseJob, type ResultFile, type SolvedCase, solveTogether } from "./solve-case.ts";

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
  /** Stops the start of further cases. */
  signal?: AbortSignal;
}

interface Started {
  bases: Member[];
  prepared: Prepared;
}

/** The jobs of cases that share a shape. */
function jobsOf(study: Study, roles: Roles, cases: Case[], { bases, prepared }: Started): CaseJob[] {
  const { shape, solver, output } = study;
  const models = bases.map(({ model }) => model);
  const member = shape ? { ...bases[0], model: shapeOf(shape, models, cases[0].parameters ?? {}) } : bases[0];
  if (shape) checkNotInsideOut(member.model, models[0], member.topology);
  // The derivative by a parameter that the physics use too would lack their part.
  const names = roles.shape.filter((name) => !roles.material.includes(name) && !roles.load.includes(name));
  return cases.map((each, index) => ({
    ...{ ...each, ...prepared, member, solver, output },
    problem: { ...prepared.problem, parameters: each.parameters },
    planSeconds: index === 0 ? prepared.planSeconds : 0,
    chain: (gradients) =>
      names.map((name) => [name, chainToParameter(shape ?? {}, models, each.parameters ?? {}, name, gradients)]),
  }));
}

/** Where one of several cases is at fault, each is solved alone, so that it fails alone. */
async function outcomesOf(pool: Run["pool"], jobs: CaseJob[]): Promise<(SolvedCase | { error: unknown })[]> {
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
    const fail = (error: unknown): Row => failedRow(cases[at], error);
    const row =
      "error" in outcome
        ? fail(outcome.error)
        : await run.store(outcome.files, group[at]).then(() => outcome.row, fail);
    run.onRow(row, group[at]);
  }
}

/** Solves every case, reading and storing some while others are solved. Throws FamilyRefused where none can start. */
export async function solveCases(run: Run): Promise<void> {
  const { study, cases, members, families, signal } = run;
  const [roles, groups] = [rolesOf(study), groupsOf(study, cases)];
  const files = [...new Set(cases.map(({ file }) => file))];
  let position = 0;
  const start = async (index: number): Promise<Started> => {
    const first = cases[groups[index][0]];
    position = files.indexOf(first.file, position);
    for (const file of files.slice(position, position + 1 + members.lookahead)) members.get(file);
    const bases = await members.basesOf(first);
    return { bases, prepared: await families.prepare(bases[0], first.file) };
  };
  const busy = new Set<Promise<void>>();
  for await (const turn of screen(groups.length, start, signal)) {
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
