import { once } from "node:events";
import { InputError } from "../core/base/errors.ts";
import { idleParameters } from "../core/study/cases/expand.ts";
import type { Row } from "../core/study/cases/row.ts";
import { FamilyRefused } from "../core/study/family/registry.ts";
import { localReducers } from "../core/study/reduced/reducer.ts";
import type { StudyInput } from "../core/study/schema/schema.ts";
import { solveCases } from "../core/study/solving/scheduler.ts";
import type { SolverPool } from "../core/study/threads/solver-pool.ts";
import { type Summary, summarize } from "../report/summary.ts";
import { openStudy } from "./open-study.ts";
import { RowInputs } from "./row-inputs.ts";
import { RunFolder } from "./run-folder.ts";
import { type SupplyOptions, suppliesFor } from "./supplies.ts";

export interface RunOptions extends SupplyOptions {
  /** The folder for the results. Without it nothing is written. */
  out?: string;
  /** Keeps the solved rows in `out` whose inputs are unchanged and whose files are there, and solves the rest. */
  resume?: boolean;
  /** Ends the run at once. The summary then holds the finished models, and is not `complete`. */
  signal?: AbortSignal;
  /** Called when the study is checked and its models are found. */
  onStart?: (total: number) => void;
  /** Called as each model finishes. */
  onRow?: (row: Row) => void;
}

const NO_FILES = { fields: false, report: false, matrix: false };

/** Solves a study on this machine. Throws an InputError where nothing can start. */
export async function runOnPool(pool: SolverPool, source: string | StudyInput, options: RunOptions): Promise<Summary> {
  const { out } = options;
  if (options.resume && out === undefined) throw new InputError("resume needs out, the folder of the earlier run");
  const open = openStudy(source, out);
  const { title, study, cases, spared } = open;
  const inputs = new RowInputs(open);
  const { members, families, fits, artifacts } = await suppliesFor(
    { ...open, read: inputs.read },
    pool.threads,
    options,
  );
  const rows: Row[] = [];
  // Rows arrive out of order, and `filter` passes over the holes.
  const summary = (): Summary => summarize(rows.filter(Boolean), cases.length);
  const stored = (): Summary => Object.assign(summary(), { inputs: inputs.stored(rows) });
  const folder = out === undefined ? undefined : new RunFolder(out, spared, stored);
  const end = new AbortController();
  const signal = AbortSignal.any([end.signal, ...(options.signal ? [options.signal] : [])]);
  const finish = (row: Row, index: number): void => {
    if (signal.aborted || rows[index]) return;
    rows[index] = row;
    inputs.finish(index);
    folder?.finished(row);
    options.onRow?.(row);
  };
  try {
    for (const name of idleParameters(study)) {
      options.onNote?.(`no expression uses the parameter ${name}, so its values give equal results`);
    }
    options.onStart?.(cases.length);
    if (options.resume) await inputs.readAll();
    const kept = options.resume && folder ? folder.resume(cases, inputs) : [];
    if (options.resume) options.onNote?.(`kept ${kept.filter(Boolean).length} of ${cases.length} rows`);
    for (const [index, row] of kept.entries()) if (row) finish(row, index);
    const solved = folder ? study : { ...study, output: NO_FILES };
    const solving = solveCases({
      ...{ cases, members, families, pool, signal },
      reducerFor: options.reuse === false ? undefined : localReducers(solved, cases, pool, artifacts, options.onNote),
      skip: (index) => kept[index] !== undefined,
      study: solved,
      store: async (files) => folder?.store(files),
      onRow: finish,
    });
    if (!signal.aborted) await Promise.race([solving, once(signal, "abort")]);
    if (summary().complete)
      await folder?.complete(rows, study.output.report ? { title, rows, study, members } : undefined);
    return summary();
  } catch (error) {
    throw error instanceof FamilyRefused ? new InputError(`${title}: ${error.message}`) : error;
  } finally {
    end.abort();
    await fits.close();
    await folder?.close();
  }
}
