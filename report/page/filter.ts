import type { MemberText, ReportData } from "../data.ts";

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

function testOf(clause: string, { members, columns }: Table): Test {
  const [, name, operator, bound] = /^(.+?)\s*([<>]=?|=)\s*(\S+)$/.exec(clause) ?? [];
  const column = columns.find(({ key, label }) => key.toLowerCase() === name || label.toLowerCase() === name);
  const compare = COMPARISONS.get(operator);
  if (column && compare && Number.isFinite(Number(bound))) {
    return (member) => compare(column.values[member] ?? Number.NaN, Number(bound));
  }
  return (member) => `${members[member].name}\n${messageOf(members[member])}`.toLowerCase().includes(clause);
}

/** The members that pass all clauses of `query`, which has commas between them: `fin, volume < 2`. */
export function filterMembers(table: Table, query: string): number[] {
  const tests = query.split(",").map((clause) => testOf(clause.trim().toLowerCase(), table));
  return [...table.members.keys()].filter((member) => tests.every((test) => test(member)));
}
