import { FIGURE_LABELS } from "../core/physics/table.ts";
import type { Column } from "./data.ts";
import { type Units, unitOf } from "./quantities.ts";

const DIGITS = 9;

const RESULTS = new Map([
  ...FIGURE_LABELS.map(({ key, label }) => [key, label] as const),
  ["frequencies", "Frequency"],
  ["volume", "Volume"],
  ["estimatedError", "Estimated error"],
]);
const STATISTICS = new Map([
  ["dofs", "Unknowns"],
  ["patches", "Patches"],
  ["boundaryFaces", "Boundary faces"],
  ["iterations", "Iterations"],
  ["residual", "Residual"],
]);
const PLACES = ["parameters", "objective", ...RESULTS.keys(), "any other", ...STATISTICS.keys(), "seconds"];

/** Whether every study has this column, so that it is the last to be left out. */
export const isStandard = ({ key }: Column): boolean => RESULTS.has(key) || STATISTICS.has(key);

export const isResult = ({ key, group }: Column): boolean => RESULTS.has(group ?? key);

export const labelOf = (key: string): string => RESULTS.get(key) ?? STATISTICS.get(key) ?? key;

function placeOf({ key, group }: Column): number {
  const place = PLACES.indexOf(group ?? key);
  return place === -1 ? PLACES.indexOf("any other") : place;
}

function visitNumbers(value: unknown, path: string, visit: (key: string, value: number) => void): void {
  if (Number.isFinite(value)) visit(path, value as number);
  if (typeof value !== "object" || value === null) return;
  for (const [key, inner] of Object.entries(value)) {
    if (path || key !== "history") visitNumbers(inner, path ? `${path}.${key}` : key, visit);
  }
}

function emptyColumn(key: string, length: number, units?: Units): Column {
  const dot = key.indexOf(".");
  const values = new Array(length).fill(null);
  const column = { key, label: labelOf(key), unit: unitOf(key, units), values };
  if (dot === -1) return column;
  const [group, rest] = [key.slice(0, dot), key.slice(dot + 1)];
  // Lists count from 0, and modes from 1.
  return { ...column, group, label: RESULTS.has(group) ? `${labelOf(group)} ${Number(rest) + 1}` : rest };
}

/** A column for every number of the records, nested or not: parameters first, then results, then the solver's. */
export function columnsOf(records: readonly object[], units?: Units): Column[] {
  const columns = new Map<string, Column>();
  records.forEach((record, index) => {
    visitNumbers(record, "", (key, value) => {
      const column = columns.get(key) ?? emptyColumn(key, records.length, units);
      columns.set(key, column);
      column.values[index] = Number.isInteger(value) ? value : Number(value.toPrecision(DIGITS));
    });
  });
  return [...columns.values()].sort((a, b) => placeOf(a) - placeOf(b));
}
