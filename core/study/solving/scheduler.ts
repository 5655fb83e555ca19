import { InputError } from "../../base/errors.ts";
import { groupsOf, rolesOf } from "../cases/expand.ts";
import { isSolid } from "../family/member.ts";
import { FamilyRefused } from "../family/registry.ts";
import type { Started } from "./job.ts";
import { type Batch, finishKnown } from "./known-cases.ts";
import { finishGroup, type Reducer, type Run } from "./run.ts";
import { screen } from "./screen.ts";

/** Reduced answers that a thread is asked for at once. Their fields wait in memory until they are stored. */
const BATCH = { rowsAlone: 64, withFields: 8 };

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
  const launch = async (work: () => Promise<void>): Promise<void> => {
    // One more than the pool needs, so that it has work while a result is stored.
    while (busy.size > run.pool.concurrency) await Promise.race(busy);
    if (signal?.aborted) return;
    const task: Promise<void> = work().then(() => void busy.delete(task));
    // Where `onRow` throws, the task stays in the set and its error comes out of the next wait.
    task.catch(() => {});
    busy.add(task);
  };
  const [batch, doubtful]: Batch[] = [[], []];
  let sweep: { file: string; reducer?: Reducer } | undefined;
  const flush = async (): Promise<void> => {
    const [reducer, own] = [sweep?.reducer, batch.splice(0)];
    if (reducer && own.length > 0)
      await launch(async () => void doubtful.push(...(await finishKnown(run, roles, reducer, own))));
    for (const { group, turn } of doubtful.splice(0)) await launch(() => finishGroup(run, roles, group, turn));
  };
  const reducers = new Map<string, Reducer | undefined>();
  const batchSize = study.output.fields ? BATCH.withFields : BATCH.rowsAlone;
  for await (const turn of screen(groups.length, start, signal)) {
    const group = groups[turn.index];
    if (group.every((index) => run.skip?.(index))) continue;
    const { file } = cases[group[0]];
    if ("value" in turn && file !== sweep?.file) {
      await flush();
      if (!reducers.has(file)) reducers.set(file, await run.reducerFor?.(file, turn.value));
      sweep = { file, reducer: reducers.get(file) };
    }
    if ("value" in turn && sweep?.reducer) batch.push({ group, turn });
    else await launch(() => finishGroup(run, roles, group, turn));
    if (batch.length * group.length >= batchSize) await flush();
  }
  await flush();
  await Promise.all(busy);
  await flush();
  await Promise.all(busy);
}
