import { printable } from "../core/base/printable.ts";
import { formatNumber } from "../core/geometry/primitives/vector.ts";
import { FIGURE_LABELS, physicsOfRow } from "../core/physics/table.ts";
import type { Row, SolvedRow } from "../core/study/cases/row.ts";
import { figureOf } from "../core/study/cases/row.ts";

const MOST_ROWS = 20;
const MOST_MEASURES = 3;
const FIGURES = [["dofs", "dofs"], ["volume", "volume"], ...FIGURE_LABELS.map(({ key, short }) => [key, short])];

function figure(value: number | undefined): string {
  if (value === undefined) return "";
  if (Number.isInteger(value)) return String(value);
  return Math.abs(value) < 1e-3 ? value.toExponential(2) : value.toPrecision(6);
}

const percent = (share: number | undefined): string => (share === undefined ? "" : `${formatNumber(100 * share, 2)}%`);

/** A line for each row. The first two columns stand to the left, and the figures after them to the right. */
export function alignColumns(cells: string[][]): string[] {
  const widths = cells[0].map((_, column) => Math.max(...cells.map((line) => line[column].length)));
  const pad = (cell: string, column: number): string =>
    column < 2 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return cells.map((line) => line.map(pad).join("  ").trimEnd());
}

/** The values that the study asks for by name, and the frequencies after the first. */
function measuresOf(row: Row): [title: string, value: number | undefined][] {
  if (row.status === "failed") return [];
  const { name: field, symbol, keys } = physicsOfRow(row).mainField;
  const named = (group: object = {}, key?: string): [string, number | undefined][] =>
    Object.entries(group).map(([name, figures]) => [`${printable(name)} ${symbol}`, figureOf(figures, key)]);
  const frequencies: number[] = Reflect.get(row, "frequencies") ?? [];
  return [
    // Rows of release 0.1.0 have only `probes`.
    ...named(
      row.points ??
        Object.fromEntries(Object.entries(row.probes ?? {}).map(([name, value]) => [name, { [field]: value }])),
      field,
    ),
    ...named(row.faces, keys.mean),
    ...frequencies.map((value, mode): [string, number] => [`f${mode + 1}`, value]).slice(1),
  ].filter(([, value]) => value !== undefined);
}

/** The first rows, as a table for a terminal. */
export function summaryTable(rows: Row[]): string {
  const shown = rows.slice(0, MOST_ROWS);
  const solved = shown.filter((row): row is SolvedRow => row.status === "ok");
  const columns = FIGURES.filter(([key]) => solved.some((row) => figureOf(row, key) !== undefined));
  const measures = [...new Map(solved.flatMap(measuresOf))].slice(0, MOST_MEASURES);
  const estimated = solved.some((row) => row.estimatedError !== undefined);
  const parameters = Object.keys(shown[0]?.parameters ?? {});
  const cells = [
    [
      "name",
      "status",
      ...parameters,
      ...columns.map(([, title]) => title),
      ...measures.map(([title]) => title),
      ...(estimated ? ["error"] : []),
    ],
    ...shown.map((row) => [
      printable(row.name),
      row.status,
      ...parameters.map((name) => formatNumber(Number(row.parameters?.[name]), 6)),
      ...columns.map(([key]) => (row.status === "ok" ? figure(figureOf(row, key)) : "")),
      ...measures.map(([title]) => figure(new Map(measuresOf(row)).get(title))),
      ...(estimated ? [percent(figureOf(row, "estimatedError"))] : []),
    ]),
  ];
  const lines = alignColumns(cells);
  if (rows.length > shown.length) lines.push(`and ${rows.length - shown.length} more`);
  return lines.join("\n");
}
