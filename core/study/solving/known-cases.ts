import { keyOfCase } from "../../analysis/reduced/syllabus.ts";
import type { Roles } from "../cases/expand.ts";
import { jobsOf, type Started } from "./job.ts";
import { finishCase, type Reducer, type Run } from "./run.ts";
import type { Turn } from "./screen.ts";
import { solvedCase } from "./solve-case.ts";

/** Groups of one model, which a thread answers in one go. */
export type Batch = { group: number[]; turn: Turn<Started> & { value: Started } }[];

/** Gives rows to the cases that a reduced model answers or its training has solved, and returns the others. */
export async function finishKnown(run: Run, roles: Roles, reducer: Reducer, batch: Batch): Promise<Batch> {
  const { study, cases } = run;
  const open = batch.flatMap(({ group, turn }) => group.flatMap((index) => (run.skip?.(index) ? [] : { index, turn })));
  const all = open.map(({ index }) => cases[index].parameters ?? {});
  // Where a thread dies of them, each case is solved in full and fails alone.
  const answers = (await reducer.answer?.(all).catch(() => undefined)) ?? [];
  const left = new Set<number>();
  // Of a reduced answer, only the files need the shape again.
  const answered = study.output.fields ? study : { ...study, shape: undefined };
  for (const [at, { index, turn }] of open.entries()) {
    const result = answers[at] ?? reducer.solved?.get(keyOfCase(all[at]));
    if (!result) left.add(index);
    else
      await finishCase(
        run,
        index,
        outcomeOf(() => {
          const [job] = jobsOf(answers[at] ? answered : study, roles, [cases[index]], turn.value);
          job.planSeconds += reducer.seconds;
          reducer.seconds = 0;
          return solvedCase(job, result, answers[at] ? "reduced" : "full");
        }),
      );
  }
  return batch
    .map(({ group, turn }) => ({ turn, group: group.filter((index) => left.has(index)) }))
    .filter(({ group }) => group.length > 0);
}

function outcomeOf<T>(work: () => T): T | { error: unknown } {
  try {
    return work();
  } catch (error) {
    return { error };
  }
}
