import { once } from "node:events";
import { InputError } from "../core/base/errors.ts";
import { idleParameters } from "../core/study/cases/expand.ts";
import type { Row } from "../core/study/cases/row.ts";
import { FamilyRefused } from "../core/study/family/registry.ts";
import type { StudyInput } from "../core/study/schema/schema.ts";
import { solveCases } from "../core/study/solving/scheduler.ts";
import type { SolverPool } from "../core/study/threads/solver-pool.ts";
import { type Summary, summarize } from "../report/summary.ts";
import { openStudy } from "./open-study.ts";
import { ResultFolder } from "./result-folder.ts";
import { type SupplyOptions, suppliesFor } from "./supplies.ts";

export interface RunOptions extends SupplyOptions {
  /** The folder for the results. Without it nothing is written. */
  out?: string;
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
  const open = openStudy(source, out);
  const { title, study, cases, spared } = open;
  const { members, families, fits } = await suppliesFor(open, pool.threads, options);
  const rows: Row[] = [];
  // Rows arrive out of order, and `filter` passes over the holes.
  const summary = (): Summary => summarize(rows.filter(Boolean), cases.length);
  const folder = out === undefined ? undefined : new ResultFolder(out, spared, summary);
  const end = new AbortController();
  const signal = AbortSignal.any([end.signal, ...(options.signal ? [options.signal] : [])]);
  try {
    for (const name of idleParameters(study)) {
      options.onNote?.(`no expression uses the parameter ${name}, so its values give equal results`);
    }
    options.onStart?.(cases.length);
    const solving = solveCases({
      ...{ cases, members, families, pool, signal },
      study: folder ? study : { ...study, output: NO_FILES },
      store: async (files) => folder?.store(files),
      onRow(row, index): void {
        if (signal.aborted) return;
        rows[index] = row;
        folder?.finished(row);
        options.onRow?.(row);
      },
    });
    await Promise.race([solving, once(signal, "abort")]);
    await folder?.report(study.output.report && !signal.aborted ? { title, rows } : undefined);
    return summary();
  } catch (error) {
    throw error instanceof FamilyRefused ? new InputError(`${title}: ${error.message}`) : error;
  } finally {
    end.abort();
    await fits.close();
    await folder?.close();
  }
}
