import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import pLimit from "p-limit";
import { InputError } from "../../core/base/errors.ts";
import type { Row } from "../../core/study/cases/row.ts";
import { REPORT_HTML } from "../../report/input.ts";
import { SUMMARY_JSON, type Summary } from "../../report/summary.ts";
import { isResultFile } from "../../runner/own-files.ts";
import { ResultFolder } from "../../runner/result-folder.ts";
import { needObject } from "../run/records.ts";
import { readResult } from "../run/results.ts";
import type { Round } from "../run/round.ts";
import type { OnTransfer } from "./upload.ts";

const MODELS_AT_ONCE = 16;
/** Large models come fewer at a time, which bounds the client's memory. */
const UNKNOWNS_AT_ONCE = 4e6;

export interface DownloadOptions {
  /** The folded names of inputs in the folder. */
  spared?: string[];
  /** The rows whose files are wanted. By default all. */
  wants?(row: Row): boolean;
  signal?: AbortSignal;
  onTransfer?: OnTransfer;
}

const filesOf = (row: Row): string[] => (row.status === "ok" ? row.files : []);

/** The names come from the bucket, which others may write to. */
function checkName(name: string, out: string): void {
  if (/[/\\:\0]|^\.|^$/.test(name)) {
    throw new InputError(`the run's summary names the file "${name}", which no run writes. Nothing was fetched`);
  }
  const path = join(out, name);
  if (existsSync(path) && !isResultFile(path)) {
    throw new InputError(`${path} is no result of isofleet's, and would be overwritten. Choose another folder`);
  }
}

/** Each as text. A row holds the times of its solve, so an equal row is that very solve's, and so are its files. */
function rowsIn(out: string): Set<string> {
  try {
    const { models }: Summary = JSON.parse(readFileSync(join(out, SUMMARY_JSON), "utf8"));
    return new Set(models.filter((row) => filesOf(row).length > 0).map((row) => JSON.stringify(row)));
  } catch {
    return new Set();
  }
}

/**
 * Writes into `out` what a local run would, but for the files that an earlier download left there. An interrupted
 * download leaves a summary of the models that arrived.
 */
export async function download(round: Round, summary: Summary, out: string, options: DownloadOptions): Promise<void> {
  const { spared = [], wants = (): boolean => true, signal, onTransfer } = options;
  const rows = summary.models;
  for (const name of rows.flatMap(filesOf)) checkName(name, out);
  const earlier = rowsIn(out);
  const arrived: Row[] = [];
  const due: { index: number; names: string[] }[] = [];
  for (const [index, row] of rows.entries()) {
    const same = earlier.size > 0 && earlier.has(JSON.stringify(row));
    const names = filesOf(row).filter((name) => !same || !existsSync(join(out, name)));
    const wanted = names.length > 0 && wants(row);
    // Another run's file would be taken for this row's.
    if (!wanted) for (const name of names) rmSync(join(out, name), { force: true });
    if (wanted) due.push({ index, names });
    else arrived[index] = row;
  }

  let done = 0;
  const folder = new ResultFolder(out, spared, () => ({
    ...summary,
    complete: summary.complete && done === due.length,
    models: arrived.filter(Boolean),
  }));
  const largest = rows.reduce((most, row) => Math.max(most, (row.status === "ok" && row.dofs) || 0), 1);
  const limit = pLimit(Math.min(MODELS_AT_ONCE, Math.ceil(UNKNOWNS_AT_ONCE / largest)));
  const fetchRow = async ({ index, names }: (typeof due)[number]): Promise<void> => {
    for (const name of names) {
      if (signal?.aborted) return;
      const bytes = await readResult(round, index, name);
      await folder.store([{ name, content: () => bytes }]);
    }
    arrived[index] = rows[index];
    folder.finished(rows[index]);
    onTransfer?.(++done, due.length);
  };
  try {
    for (const row of arrived.filter(Boolean)) folder.finished(row);
    await Promise.all(due.map((each) => limit(fetchRow, each))).finally(() => limit.clearQueue());
    if (signal?.aborted || !(await round.manifest()).study.output.report) return await folder.report();
    const page = await needObject(round.store, round.key(REPORT_HTML));
    await folder.store([{ name: REPORT_HTML, content: () => page }]);
  } finally {
    await folder.close();
  }
}
