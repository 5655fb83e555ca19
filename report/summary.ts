import { stringify } from "csv-stringify/sync";
import type { Row } from "../core/study/row.ts";

export interface Summary {
  formatVersion: 1;
  /** False while a run is under way, and after an interruption. */
  complete: boolean;
  /** The finished models, in the study's order. */
  models: Row[];
}

export const SUMMARY_JSON = "summary.json";
export const SUMMARY_CSV = "summary.csv";

const COLUMNS = [
  ...["name", "status", "patches", "boundaryFaces", "dofs", "volume"],
  ...["meanTemperature", "minTemperature", "maxTemperature", "energy", "relativeL2Error", "iterations", "residual"],
  ...["seconds.plan", "seconds.assemble", "seconds.solve", "seconds.total", "file", "error", "warnings"],
];

export const summarize = (models: Row[], total: number): Summary => ({
  formatVersion: 1,
  complete: models.length === total,
  models,
});

/** A row a line, which keeps a long summary small and easy to search. */
export function summaryJson({ models, ...rest }: Summary): string {
  const rows = models.map((row) => `\n${JSON.stringify(row)}`).join(",");
  return `${JSON.stringify(rest).slice(0, -1)},"models":[${rows}\n]}\n`;
}

/** A spreadsheet runs text that starts like a formula, unless an apostrophe stands before it. */
const asText = (text: string): string => (/^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(text) ? `'${text}` : text);

export function summaryCsv({ models }: Summary): string {
  return stringify(
    models.map((row) => ({ ...row, warnings: row.warnings.join(" | ") })),
    // Quotes keep a name whole in spreadsheets that split at semicolons or tabs.
    { header: true, columns: COLUMNS, cast: { string: asText }, quoted_match: /[;\t\r]/ },
  );
}
