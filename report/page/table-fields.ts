import type { Column, ReportData } from "../data.ts";
import { type Child, span } from "./dom.ts";
import { messageOf, statusOf } from "./filter.ts";
import { columnFormat, withUnit } from "./format.ts";

/** A column of the table. */
export interface Field {
  label: string;
  group?: string;
  className: string;
  /** In characters. Fixed, since only the rows in sight exist. */
  width: number;
  /** What it is sorted by. */
  value(member: number): number | string | null;
  cell(member: number): Child[];
}

const LONGEST_NAME = 44;

function numberField({ label: name, unit, group, values }: Column): Field {
  const label = withUnit(name, unit);
  const format = columnFormat(values);
  return {
    ...{ label, group, className: "number" },
    width: Math.min(32, Math.max(9, 0.95 * label.length, group?.length ?? 0)),
    value: (member) => values[member],
    cell: (member) => [format(values[member])],
  };
}

export function tableFields({ members, columns, views }: ReportData): Field[] {
  const viewed = new Set(views.map(({ member }) => member));
  const longest = members.reduce((most, { name }) => Math.max(most, name.length + 3), 8);
  const name: Field = {
    ...{ label: "Name", className: "name", width: Math.min(LONGEST_NAME, longest) + 3 },
    value: (member) => members[member].name,
    cell: (member) => [members[member].name, viewed.has(member) && span("badge", "3D")],
  };
  const status: Field = {
    ...{ label: "Status", className: "status", width: 9 },
    value: (member) => statusOf(members[member]),
    cell: (member) => [span(`key ${statusOf(members[member])}`, statusOf(members[member]))],
  };
  const message: Field = {
    ...{ label: "Message", className: "message", width: 70 },
    value: (member) => messageOf(members[member]) || null,
    cell: (member) => [messageOf(members[member])],
  };
  const families = members.map(({ family }) => (family === undefined ? null : family + 1));
  return [
    ...[name, status],
    ...(members.some(({ family }) => family)
      ? [numberField({ key: "family", label: "Family", values: families })]
      : []),
    ...columns.map(numberField),
    ...(members.some(messageOf) ? [message] : []),
  ];
}

const { compare } = new Intl.Collator("en", { numeric: true });

/** Members without a value come last either way. */
export function sortMembers(members: number[], { value }: Field, direction: number): number[] {
  const keyed = members.map((member) => ({ member, key: value(member) }));
  keyed.sort(({ key: a }, { key: b }) => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return direction * (typeof a === "number" ? a - Number(b) : compare(a, String(b)));
  });
  return keyed.map(({ member }) => member);
}
