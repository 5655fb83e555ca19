import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/base/errors.ts";
import type { Row } from "../../core/study/cases/row.ts";
import type { ResultFile } from "../../core/study/solving/solve-case.ts";
import { REPORT_HTML } from "../../report/input.ts";
import { summarize } from "../../report/summary.ts";
import { isResultFile } from "../../runner/own-files.ts";
import { ResultFolder } from "../../runner/result-folder.ts";
import { inParallel } from "../parallel.ts";
import { resultKey } from "../run/layout.ts";
import { needObject } from "../run/records.ts";
import type { Round } from "../run/round.ts";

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

/** Writes into `out` what a local run would. An interrupted download leaves a summary of the models that arrived. */
export async function download(round: Round, rows: Row[], out: string, spared: string[]): Promise<void> {
  const filesOf = (row: Row): string[] => (row.status === "ok" ? row.files : []);
  for (const name of rows.flatMap(filesOf)) checkName(name, out);
  const fetchFile = async (name: string, key: string): Promise<ResultFile> => {
    const bytes = await needObject(round.store, key);
    return { name, content: () => bytes };
  };
  const arrived: Row[] = [];
  const folder = new ResultFolder(out, spared, () => summarize(arrived.filter(Boolean), rows.length));
  try {
    await inParallel([...rows.entries()], async ([index, row]) => {
      for (const name of filesOf(row))
        await folder.store([await fetchFile(name, resultKey(round.id.run, index, name))]);
      arrived[index] = row;
      folder.finished(row);
    });
    const { study } = await round.manifest();
    if (study.output.report) await folder.store([await fetchFile(REPORT_HTML, round.key(REPORT_HTML))]);
  } finally {
    await folder.close();
  }
}
