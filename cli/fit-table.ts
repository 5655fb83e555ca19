import { printable } from "../core/base/printable.ts";
import { alignColumns } from "../report/table.ts";
import type { FitRow } from "../runner/fit-surfaces.ts";

const TITLES = ["name", "status", "RMS distance", "largest", "volume error", "min scaled Jacobian", "seconds"];

const percent = (share: number): string => `${(100 * share).toFixed(3)}%`;

function cellsOf(row: FitRow): string[] {
  if (row.status === "failed") return [printable(row.name), row.status];
  const shares = [row.rmsDistance, row.maxDistance, row.volumeError].map(percent);
  return [printable(row.name), row.status, ...shares, row.minScaledJacobian.toPrecision(2), row.seconds.toFixed(1)];
}

export function fitTable(rows: FitRow[]): string {
  const cells = rows.map(cellsOf).map((line) => TITLES.map((_, column) => line[column] ?? ""));
  return alignColumns([TITLES, ...cells]).join("\n");
}
