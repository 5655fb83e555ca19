import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../../base/errors.ts";
import { decodeText } from "../../base/text.ts";
import { checkAnchorsSize } from "../surfaces/limits.ts";

const COLUMNS = ["node", "x", "y", "z"];
const DELIMITERS = [";", "\t", ",", "|", " "];
const LAYOUT = "Give the columns node, x, y and z";

export interface TableRow {
  line: number;
  cells: string[];
}

const isNumeric = (cell: string): boolean => /^[-+−]?[.,]?\d/.test(cell);

/** The rows that are not blank. */
function split(text: string, delimiter: string): TableRow[] {
  const rows: TableRow[] = [];
  parse(text, {
    ...{ delimiter, relax_column_count: true, relax_quotes: true, skip_empty_lines: true, trim: true },
    on_record: (record: string[], { lines }) => {
      const cells = record.map((cell) => cell.trim()).filter((cell) => delimiter !== " " || cell !== "");
      if (cells.some((cell) => cell !== "")) rows.push({ line: lines, cells });
      return null;
    },
  });
  return rows;
}

/** Where the four columns are, if this row names them. A name may have a unit or "id" after it. */
function columnsNamed({ cells }: TableRow): number[] | undefined {
  const names = cells.map((cell) => /^([a-z]+)(?:[\s_]*(?:id|no\.?|number|[[(].*))?$/i.exec(cell)?.[1].toLowerCase());
  const columns = COLUMNS.map((name) => names.indexOf(name));
  return columns.includes(-1) ? undefined : columns;
}

/** Rows with no number, such as units or a second header, are passed over. */
function selectColumns(rows: TableRow[], columns: number[], width: number): TableRow[] {
  return rows
    .filter((row) => !row.cells[0].startsWith("#") && row.cells.some(isNumeric))
    .map(({ line, cells }) => {
      // Text after the last column is a note. A number there shows that the columns have slipped.
      if (cells.slice(width).some(isNumeric)) {
        const cause = `line ${line}: the row has more than ${width} values`;
        throw new InputError(`${cause}. With decimal commas, separate the columns with semicolons`);
      }
      return { line, cells: columns.map((column) => cells[column] ?? "") };
    });
}

function underHeader(rows: TableRow[]): TableRow[] | undefined {
  const header = rows.findIndex(columnsNamed);
  const columns = header >= 0 && columnsNamed(rows[header]);
  return columns ? selectColumns(rows.slice(header + 1), columns, rows[header].cells.length) : undefined;
}

function withoutHeader(rows: TableRow[]): TableRow[] | undefined {
  const first = rows.findIndex(({ cells }) => cells.length >= 4 && cells.slice(0, 4).every(isNumeric));
  return first < 0 ? undefined : selectColumns(rows.slice(first), [0, 1, 2, 3], 4);
}

/** The cells node, x, y and z of each row, whatever the delimiter, the order of the columns and the rows above them. */
export function readTable(bytes: Uint8Array): TableRow[] {
  checkAnchorsSize(bytes.length);
  // NumPy writes the header as a comment.
  const text = decodeText(bytes)
    .normalize("NFKC")
    .replace(/^#[ \t]*(?=node\W+x\W+y\W+z\W*$)/im, "");
  let malformed: CsvError | undefined;
  const readings = DELIMITERS.filter((delimiter) => text.includes(delimiter)).flatMap((delimiter) => {
    try {
      return [split(text, delimiter)];
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      malformed ??= error;
      return [];
    }
  });
  for (const find of [underHeader, withoutHeader]) {
    for (const rows of readings) {
      const table = find(rows);
      if (table) return table;
    }
  }
  if (malformed) throw new InputError(`line ${malformed.lines}: a quotation mark is out of place or never closed`);
  throw new InputError(`${text.trim() === "" ? "the file is empty" : "no row holds an anchor"}. ${LAYOUT}`);
}
