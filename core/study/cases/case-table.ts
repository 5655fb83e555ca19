import { InputError } from "../../base/errors.ts";
import { overLimit } from "../../base/limits.ts";
import { decodeText } from "../../base/text.ts";
import { readNumbers } from "../../formats/tables/numbers.ts";
import type { TableRow } from "../../formats/tables/rows.ts";
import { isNumeric, readingsOf } from "../../formats/tables/rows.ts";
import type { Parameters, Values } from "../sweep/parameters.ts";
import { MAX_SWEEP_CASES } from "../sweep/parameters.ts";

const MAX_TABLE_BYTES = 32 * 2 ** 20;
const MAX_COLUMNS = 1000;
const DELIMITERS = [";", "\t", ",", "|"];
const LAYOUT = "Give a row of column names, and under it a row for each case";
/** A name, perhaps with a unit after it. */
const HEADING = /^([a-z_][a-z0-9_]*)\s*(?:[[(].*)?$/i;

export interface TableCase {
  line: number;
  name?: string;
  model?: string;
  /** Without those whose cell is empty. */
  parameters: Parameters;
}

/** The cases that a spreadsheet lists. */
export interface CaseTable {
  /** The parameters that have a column. */
  columns: string[];
  rows: TableCase[];
}

export function checkTableSize(bytes: number): void {
  if (bytes > MAX_TABLE_BYTES)
    throw new InputError(`the table is larger than the limit of ${MAX_TABLE_BYTES / 2 ** 20} MB. Split it`);
}

const filled = ({ cells }: TableRow): number => cells.filter(Boolean).length;
const namesIn = ({ cells }: TableRow): number =>
  cells.some(isNumeric) ? 0 : cells.filter((cell) => HEADING.test(cell)).length;

/** A second row of the header: more than a name, and no number. */
const isUnits = (cells: string[]): boolean =>
  cells.filter(Boolean).length > 2 && !cells.some((cell) => isNumeric(cell.normalize("NFKC")));

/** Titles stand above the header, and have fewer names. Of the readings, the one with the most columns is meant. */
function fromHeader(readings: TableRow[][]): TableRow[] {
  const tables = readings.map((all) => {
    const rows = all.filter(({ cells }) => !/^(#|```)/.test(cells[0]));
    const firstData = rows.findIndex(({ cells }) => cells.some(isNumeric));
    const above = rows.slice(0, firstData < 0 ? 20 : firstData).map(namesIn);
    const most = above.reduce((a, b) => Math.max(a, b), 0);
    return { most, rows: rows.slice(above.indexOf(most)) };
  });
  const [best] = tables.filter(({ most }) => most > 0).sort((a, b) => b.most - a.most);
  if (!best) throw new InputError(`no row names the columns. ${LAYOUT}`);
  return best.rows;
}

/** Reads a CSV file of any usual dialect. Columns with no number in them are notes. Errors name no file. */
export function readCaseTable(bytes: Uint8Array): CaseTable {
  checkTableSize(bytes.length);
  const text = decodeText(bytes).replace(/^sep=.\n/i, "\n");
  // A lone column holds no delimiter, and reads rightly by semicolons even with decimal commas.
  const { readings, malformed } = readingsOf(
    text,
    DELIMITERS.filter((delimiter) => delimiter === ";" || text.includes(delimiter)),
  );
  if (malformed && readings.every((rows) => rows.every((row) => filled(row) < 2))) throw malformed;
  const [header, ...below] = fromHeader(readings);
  const rows = below.filter(
    ({ cells }, index) => cells.join() !== header.cells.join() && !(index === 0 && isUnits(cells)),
  );
  if (rows.length === 0) throw new InputError(`the table has no case. ${LAYOUT}`);
  if (rows.length > MAX_SWEEP_CASES) throw new InputError(overLimit(rows.length, MAX_SWEEP_CASES, "rows"));
  if (header.cells.length > MAX_COLUMNS) throw new InputError(overLimit(header.cells.length, MAX_COLUMNS, "columns"));
  const slipped = rows.find(
    ({ cells }) => cells.some((cell, at) => isNumeric(cell) && !header.cells[at]) && cells.length > header.cells.length,
  );
  if (slipped) {
    throw new InputError(
      `line ${slipped.line}: the row has more values than there are columns. With decimal commas, separate the columns with semicolons`,
    );
  }

  const names = header.cells.map((cell) => HEADING.exec(cell)?.[1] ?? "");
  const [nameAt, modelAt] = ["name", "model"].map((key) => names.findIndex((name) => name.toLowerCase() === key));
  const numeric = [...names.keys()].filter(
    (at) => names[at] && at !== nameAt && at !== modelAt && rows.some(({ cells }) => isNumeric(cells[at] ?? "")),
  );
  const columns = numeric.map((at) => names[at]);
  const repeated = columns.find((name, at) => columns.indexOf(name) < at);
  if (repeated) throw new InputError(`line ${header.line}: the column ${repeated} is there twice. Remove one`);
  const values = readNumbers(
    rows.map(({ line, cells }) => ({ line, cells: numeric.map((at) => cells[at]?.normalize("NFKC") || "0") })),
    columns,
  );
  return {
    columns,
    rows: rows.map(({ line, cells }, row) => ({
      line,
      name: cells[nameAt] || undefined,
      model: cells[modelAt] || undefined,
      parameters: Object.fromEntries(
        columns.flatMap((name, at) => (cells[numeric[at]] ? [[name, values[row][at]]] : [])),
      ),
    })),
  };
}

/** A study's parameters with the table's among them. Its first row stands in for all, and a declared value for an empty cell. */
export function withTable(declared: Record<string, Values> = {}, { columns, rows }: CaseTable): Record<string, Values> {
  const added = columns.map((name): [string, number] => {
    const own = Object.hasOwn(declared, name) ? declared[name] : undefined;
    if (typeof own === "object")
      throw new InputError(`${name} is a column, and has several values under parameters too. Keep one of them`);
    const gap = own === undefined && rows.find(({ parameters }) => !Object.hasOwn(parameters, name));
    if (gap)
      throw new InputError(`line ${gap.line}: ${name} is missing. Fill it in, or give it a value under parameters`);
    return [name, own ?? rows[0].parameters[name]];
  });
  return { ...declared, ...Object.fromEntries(added) };
}
