import { InputError } from "../../base/errors.ts";
import { decodeText } from "../../base/text.ts";
import { checkAnchorsSize } from "../surfaces/limits.ts";
import type { TableRow } from "../tables/rows.ts";
import { isNumeric, readingsOf } from "../tables/rows.ts";

const COLUMNS = ["node", "x", "y", "z"];
const DELIMITERS = [";", "\t", ",", "|", " "];
const LAYOUT = "Give the columns node, x, y and z";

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
  const { readings, malformed } = readingsOf(
    text,
    DELIMITERS.filter((delimiter) => text.includes(delimiter)),
  );
  for (const find of [underHeader, withoutHeader]) {
    for (const rows of readings) {
      const table = find(rows);
      if (table) return table;
    }
  }
  if (malformed) throw malformed;
  throw new InputError(`${text.trim() === "" ? "the file is empty" : "no row holds an anchor"}. ${LAYOUT}`);
}
