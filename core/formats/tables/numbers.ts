import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import type { TableRow } from "./rows.ts";

type Mark = "." | ",";

/** Spaces and apostrophes group digits in some countries, and are never a decimal mark. */
const tidy = (cell: string): string => cell.replaceAll("−", "-").replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))/g, "");

const SPELLINGS: Record<Mark, RegExp> = {
  ".": /^[+-]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  ",": /^[+-]?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};

const isSpelled = (cell: string, mark: Mark): boolean => SPELLINGS[mark].test(tidy(cell));

/** The first number that only one decimal mark explains decides for the whole table. */
function decimalMark(rows: TableRow[]): Mark {
  const cells = rows.flatMap((row) => row.cells);
  const telling = cells.find((cell) => isSpelled(cell, ".") !== isSpelled(cell, ","));
  if (telling !== undefined) return isSpelled(telling, ".") ? "." : ",";
  const hasComma = (cell: string): boolean => cell.includes(",") && isSpelled(cell, ",");
  const unclear = rows.find((row) => row.cells.some(hasComma));
  if (!unclear) return ".";
  const cause = `the comma in ${quote(unclear.cells.find(hasComma) ?? "")} may mark decimals or thousands`;
  throw new InputError(`line ${unclear.line}: ${cause}. Write decimal points, and do not group digits`);
}

/** The cells as finite numbers. `names` say what each column holds. */
export function readNumbers(rows: TableRow[], names: string[]): number[][] {
  const mark = decimalMark(rows);
  const other = mark === "." ? "," : ".";
  return rows.map(({ line, cells }) =>
    cells.map((cell, column) => {
      const value = Number(tidy(cell).replaceAll(other, "").replace(mark, "."));
      if (isSpelled(cell, mark) && Number.isFinite(value)) return value;
      const cause =
        isSpelled(cell, mark) === isSpelled(cell, other)
          ? "is not a number"
          : "has another decimal mark than the numbers before it";
      throw new InputError(`line ${line}: ${names[column]} ${cell === "" ? "is missing" : `${quote(cell)} ${cause}`}`);
    }),
  );
}
