import type { ReportData } from "../data.ts";
import { titleOf, whole } from "./format.ts";

/** Says whose fields the file holds, and how they were chosen. */
export function selectionNote({ views, members, columns, rankBy, history, viewFaults }: ReportData): string {
  if (views.length === 0) {
    if (viewFaults.length > 0) return "No field could be read.";
    return "This run kept no fields. Set output.fields to true to see them here.";
  }
  if (history) return "The shape at the start, and the result.";
  const solved = members.filter(({ error }) => error === undefined).length;
  if (solved === 1) return "Drag to turn, and point to read a value.";
  const column = columns.find(({ key }) => key === rankBy.key);
  const best = `${rankBy.goal === "minimize" ? "lowest" : "highest"} “${column ? titleOf(column) : rankBy.key}”`;
  const ranking = `Best is the ${best}${members.some(({ family }) => family) ? " of a family" : ""}.`;
  if (views.length === solved) return `Holds the fields of all ${solved} solved members. ${ranking}`;
  const roles = new Set(views.flatMap(({ role }) => role ?? []));
  if (roles.size > 0 && views.some(({ role }) => !role)) roles.add("others");
  const which = roles.size > 0 ? `: ${new Intl.ListFormat("en-GB").format(roles)}` : "";
  return `Holds the fields of ${views.length} of ${whole(solved)} solved members${which}. ${ranking}`;
}
