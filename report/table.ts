import type { Row } from "../core/study/row.ts";

const MOST_ROWS = 20;
const FIGURES = [
  ["dofs", "dofs"],
  ["volume", "volume"],
  ["meanTemperature", "mean T"],
  ["minTemperature", "min T"],
  ["maxTemperature", "max T"],
  ["energy", "energy"],
  ["relativeL2Error", "L2 error"],
] as const;

/** Text from a user's files, with nothing in it that a terminal would act on. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, "?");

function figure(value: number | undefined): string {
  if (value === undefined) return "";
  if (Number.isInteger(value)) return String(value);
  return Math.abs(value) < 1e-3 ? value.toExponential(2) : value.toPrecision(6);
}

/** A line for each row. The first two columns stand to the left, and the figures after them to the right. */
export function alignColumns(cells: string[][]): string[] {
  const widths = cells[0].map((_, column) => Math.max(...cells.map((line) => line[column].length)));
  const pad = (cell: string, column: number): string =>
    column < 2 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return cells.map((line) => line.map(pad).join("  ").trimEnd());
}

/** The first rows, as a table for a terminal. */
export function summaryTable(rows: Row[]): string {
  const shown = rows.slice(0, MOST_ROWS);
  const columns = FIGURES.filter(([key]) => shown.some((row) => row.status === "ok" && row[key] !== undefined));
  const parameters = Object.keys(shown[0]?.parameters ?? {});
  const cells = [
    ["name", "status", ...parameters, ...columns.map(([, title]) => title)],
    ...shown.map((row) => [
      printable(row.name),
      row.status,
      ...parameters.map((name) => figure(row.parameters?.[name])),
      ...columns.map(([key]) => (row.status === "ok" ? figure(row[key]) : "")),
    ]),
  ];
  const lines = alignColumns(cells);
  if (rows.length > shown.length) lines.push(`and ${rows.length - shown.length} more`);
  return lines.join("\n");
}
