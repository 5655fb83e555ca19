import type { ReportData } from "../data.ts";
import { counted, titleOf, whole } from "./format.ts";

/** Says whose fields the file holds, and how they were chosen. */
export function selectionNote({ views, members, columns, rankBy, history, viewFaults }: ReportData): string {
  if (views.length === 0) {
    return viewFaults.length > 0
      ? "No field could be read."
      : "This run kept no fields. Set output.fields to true to see them here.";
  }
  if (history) return "The shape at the start, and the result.";
  const solved = members.filter(({ error }) => error === undefined).length;
  if (solved === 1) return "";
  const column = columns.find(({ key }) => key === rankBy.key);
  const order = `Best is the ${rankBy.goal === "minimize" ? "lowest" : "highest"} “${column ? titleOf(column) : rankBy.key}”`;
  const ranking = `${order}${members.some(({ family }) => family) ? " of a family" : ""}, and typical is the median.`;
  if (views.length === solved) return `Holds all ${counted(solved, "solved member")}. ${ranking}`;
  return `Holds ${views.length} of ${whole(solved)} solved members: best, worst, typical and a spread between. ${ranking}`;
}
