import { stringify } from "csv-stringify/sync";
import { physicsOfRow } from "../core/physics/table.ts";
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

/** Few, so that what is made for a piece dies young. */
const ROWS_A_PIECE = 100;

/** The columns that are always there. Parameters follow the leading ones, and all else comes before the trailing ones. */
const LEADING = ["name", "status"];
const SIZES = ["patches", "boundaryFaces", "dofs", "volume"];
const CONVERGENCE = ["iterations", "residual"];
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
export function* summaryJsonPieces({ models, ...rest }: Summary): Iterable<string> {
  yield `${JSON.stringify(rest).slice(0, -1)},"models":[`;
  for (let start = 0; start < models.length; start += ROWS_A_PIECE) {
    const lines = models.slice(start, start + ROWS_A_PIECE).map((row) => `\n${JSON.stringify(row)}`);
    yield `${start > 0 ? "," : ""}${lines.join(",")}`;
  }
  yield "\n]}\n";
}

export const summaryJson = (summary: Summary): string => [...summaryJsonPieces(summary)].join("");

/** A spreadsheet runs text that starts like a formula, unless an apostrophe stands before it. */
const asText = (text: string): string => (/^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(text) ? `'${text}` : text);

/** A row's values by their dotted paths. */
function cellsOf(value: object, prefix = "", cells = new Map<string, unknown>()): Map<string, unknown> {
  for (const [key, entry] of Object.entries(value)) {
    if (entry && typeof entry === "object") cellsOf(entry, `${prefix}${key}.`, cells);
    else cells.set(prefix + key, entry);
  }
  return cells;
}

/** A column for each value of the records, nested ones too, in the order that `arrange` gives them. */
function* csvPieces<Item>(
  items: Item[],
  recordOf: (item: Item) => object,
  arrange: (present: string[]) => string[],
): Iterable<string> {
  const present = new Set<string>();
  for (const item of items)
    for (const [key, value] of cellsOf(recordOf(item))) if (value !== undefined) present.add(key);
  const header = [...new Set(arrange([...present]))];
  // Quotes keep a name whole in spreadsheets that split at semicolons or tabs.
  const options = { cast: { string: asText }, quoted_match: /[;\t\r]/ };
  yield stringify([header], options);
  for (let start = 0; start < items.length; start += ROWS_A_PIECE) {
    const rows = items.slice(start, start + ROWS_A_PIECE).map((item) => cellsOf(recordOf(item)));
    yield stringify(
      rows.map((row) => header.map((key) => row.get(key))),
      options,
    );
  }
}

export const csvOf = (records: object[]): string =>
  [
    ...csvPieces(
      records,
      (record) => record,
      (keys) => keys,
    ),
  ].join("");

export function summaryCsvPieces({ models }: Summary): Iterable<string> {
  const { figures } = physicsOfRow(models.find((row) => row.status === "ok") ?? {});
  // A history would take a column for each time. It is in the JSON.
  const recordOf = (row: Row): object => ({
    ...row,
    warnings: row.warnings.join(" | "),
    files: undefined,
    history: undefined,
  });
  return csvPieces(models, recordOf, (present) => [
    ...LEADING,
    ...present.filter((key) => key.startsWith("parameters.")),
    ...[...SIZES, ...figures.map(({ key }) => key), ...CONVERGENCE],
    ...present.filter((key) => !TRAILING.includes(key)),
    ...TRAILING,
  ]);
}

export const summaryCsv = (summary: Summary): string => [...summaryCsvPieces(summary)].join("");
