import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../../base/errors.ts";

export interface TableRow {
  line: number;
  cells: string[];
}

export const isNumeric = (cell: string): boolean => /^[-+−]?[.,]?\d/.test(cell);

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

/** A table as each of the delimiters would split it, and the fault of the first that cannot. */
export function readingsOf(text: string, delimiters: string[]): { readings: TableRow[][]; malformed?: InputError } {
  let malformed: InputError | undefined;
  const readings = delimiters.flatMap((delimiter) => {
    try {
      return [split(text, delimiter)];
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      malformed ??= new InputError(`line ${error.lines}: a quotation mark is out of place or never closed`);
      return [];
    }
  });
  return { readings, malformed };
}
