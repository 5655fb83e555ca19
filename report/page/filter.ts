import { suggest } from "../../core/base/suggest.ts";
import type { Column, MemberText, ReportData } from "../data.ts";

type Table = Pick<ReportData, "members" | "columns">;
type Test = (member: number) => boolean;

const COMPARISONS = new Map<string, (value: number, bound: number) => boolean>([
  ["<", (value, bound) => value < bound],
  ["<=", (value, bound) => value <= bound],
  [">", (value, bound) => value > bound],
  [">=", (value, bound) => value >= bound],
  // To the digits that the table shows.
  ["=", (value, bound) => Math.abs(value - bound) <= 5e-6 * Math.abs(bound)],
]);

export const messageOf = ({ error, warnings = [] }: MemberText): string =>
  [...(error === undefined ? [] : [error]), ...warnings].join(" | ");

export const statusOf = ({ error, warnings }: MemberText): string =>
  error !== undefined ? "failed" : warnings ? "warning" : "ok";

/** A clause that cannot be meant as it stands has a hint, and no test. */
function readClause(clause: string, { members, columns }: Table): { test?: Test; hint?: string } {
  const lower = clause.toLowerCase();
  const holds: Test = (member) =>
    `${members[member].name}\n${messageOf(members[member])}`.toLowerCase().includes(lower);
  const [, name, operator, bound] = /^(.*?)\s*([<>=!]+)\s*(.*)$/.exec(clause) ?? [];
  const namesOf = ({ key, label }: Column): string[] => [label, key];
  const named = (text: string): Column | undefined =>
    columns.find((column) => namesOf(column).some((each) => each.toLowerCase() === text.toLowerCase()));
  const [column, compare] = [named(name ?? clause), COMPARISONS.get(operator === "==" ? "=" : operator)];
  if (column && compare && bound !== "" && Number.isFinite(Number(bound))) {
    return { test: (member) => compare(column.values[member] ?? Number.NaN, Number(bound)) };
  }
  if (members.some((_, member) => holds(member))) return { test: holds };
  if (column)
    return { hint: `Compare ${column.label} with a number by <, <=, =, >= or >, as in: ${column.label} < 2.5.` };
  if (operator === undefined) {
    const guess = nearest(
      clause,
      members.slice(0, 2000).map((member) => member.name),
    );
    return { test: holds, hint: `No name or message holds “${clause}”. ${guess}` };
  }
  const guess = nearest(name, columns.flatMap(namesOf)) || `Use a heading of the table, such as ${columns[0]?.label}.`;
  return { hint: `No column is called “${name}”. ${guess}` };
}

/** Without a near one, the list of all would fill the page. */
const nearest = (typed: string, known: string[]): string => /^Did you mean.*/s.exec(suggest(typed, known))?.[0] ?? "";

/** The members that pass all clauses of `query`, which has commas between them: `fin, volume < 2`. */
export function filterMembers(table: Table, query: string): { passing: number[]; hints: string[] } {
  // A comma between the digits of a bound is a decimal one.
  const texts = query.replace(/([<>=]\s*-?\d+),(?=\d)/g, "$1.").split(",");
  const clauses = texts.flatMap((text) => (text.trim() ? readClause(text.trim(), table) : []));
  return {
    passing: [...table.members.keys()].filter((member) => clauses.every(({ test }) => test?.(member) ?? true)),
    hints: clauses.flatMap(({ test, hint }) =>
      hint ? `${hint.trim()}${test ? "" : " This clause is not applied."}` : [],
    ),
  };
}
