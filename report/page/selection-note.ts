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
  if (views.length === solved) return "Drag to turn, and point to read a value.";
  const column = columns.find(({ key }) => key === rankBy.key);
  const spread = `from the best to the worst in “${column ? titleOf(column) : rankBy.key}”`;
  return `Holds the fields of ${views.length} of ${whole(solved)} solved members, ${spread}.`;
}
