import { stringify } from "csv-stringify/sync";
import { physicsOf } from "../core/physics/table.ts";
import type { Row } from "../core/study/cases/row.ts";

export interface Summary {
  formatVersion: 1;
  /** False while a run is under way, and after an interruption. */
  complete: boolean;
  /** The finished models, in the study's order. */
  models: Row[];
}

export const SUMMARY_JSON = "summary.json";
export const SUMMARY_CSV = "summary.csv";

/** The columns that are always there. Parameters follow the leading ones, and all else comes before the trailing ones. */
const LEADING = ["name", "status"];
const FIGURES = [
  ...["patches", "boundaryFaces", "dofs", "volume"],
  ...physicsOf({}).figures.map(({ key }) => key),
  ...["iterations", "residual"],
];
const TRAILING = [
  ...["seconds.plan", "seconds.assemble", "seconds.solve", "seconds.total"],
  ...["file", "family", "error", "warnings"],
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

/** A row's values by their dotted paths. */
function cellsOf(value: object, prefix = "", cells = new Map<string, unknown>()): Map<string, unknown> {
  for (const [key, entry] of Object.entries(value)) {
    if (typeof entry === "object") cellsOf(entry, `${prefix}${key}.`, cells);
    else cells.set(prefix + key, entry);
  }
  return cells;
}

/** A column for each value of the records, nested ones too, in the order that `arrange` gives them. */
export function csvOf(records: object[], arrange = (present: string[]): string[] => present): string {
  const rows = records.map((record) => cellsOf(record));
  const present = new Set<string>();
  for (const row of rows) for (const [key, value] of row) if (value !== undefined) present.add(key);
  const header = [...new Set(arrange([...present]))];
  return stringify(
    [header, ...rows.map((row) => header.map((key) => row.get(key)))],
    // Quotes keep a name whole in spreadsheets that split at semicolons or tabs.
    { cast: { string: asText }, quoted_match: /[;\t\r]/ },
  );
}

export function summaryCsv({ models }: Summary): string {
  const records = models.map((row) => ({ ...row, warnings: row.warnings.join(" | "), files: undefined }));
  return csvOf(records, (present) => [
    ...LEADING,
    ...present.filter((key) => key.startsWith("parameters.")),
    ...FIGURES,
    ...present.filter((key) => !TRAILING.includes(key)),
    ...TRAILING,
  ]);
}
