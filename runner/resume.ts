import { readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { memoized } from "../core/base/memoized.ts";
import type { SolvedRow } from "../core/study/cases/row.ts";
import { SUMMARY_JSON, type Summary } from "../report/summary.ts";
import { hasReference, type RowInputs, storedInputs } from "./row-inputs.ts";

export interface EarlierRow {
  row: SolvedRow;
  /** Where its files are. */
  folder: string;
  digest: string;
}

const isFile = (folder: string, name: string): boolean =>
  name === basename(name) && statSync(join(folder, name), { throwIfNoEntry: false })?.isFile() === true;

/** The solved rows in a folder whose files are there, and whose family has the reference that it had. */
export function earlierRows(folder: string, inputs: RowInputs): EarlierRow[] {
  try {
    const summary: Summary & { inputs: unknown } = JSON.parse(readFileSync(join(folder, SUMMARY_JSON), "utf8"));
    const { rows, families } = storedInputs.parse(summary.inputs);
    if (rows.length !== summary.models.length) return [];
    const stands = memoized((family: string) => inputs.referenceDigest(families[family][0]) === families[family][1]);
    return summary.models.flatMap((row, index) =>
      row.status === "ok" && (!hasReference(row) || stands(row.family)) && row.files.every((n) => isFile(folder, n))
        ? { row, folder, digest: rows[index] }
        : [],
    );
  } catch {
    // A summary that is missing, damaged or of another version only costs the time to solve its rows.
    return [];
  }
}
