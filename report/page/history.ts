import type { ReportData } from "../data.ts";
import { ACCENT, axisMenu, countingColumn, Scatter } from "./chart.ts";
import { box, card } from "./dom.ts";

/** The objective, or any other number of an optimization, step by step. */
export function historyCard({ columns, outcome }: NonNullable<ReportData["history"]>): HTMLElement {
  if (columns.length === 0) return card("history", "Optimization", [], box("empty", outcome ?? "No step was taken."));
  const steps = countingColumn("Step", columns[0].values.length, 0);
  const y = axisMenu(
    "y",
    columns,
    columns.findIndex(({ key }) => key === "objective"),
    draw,
  );
  const scatter = new Scatter((step) => `Step ${step}`);

  function draw(): void {
    const records = [...steps.values.keys()];
    const look = { showLine: true, borderColor: ACCENT, backgroundColor: ACCENT, borderWidth: 2 };
    scatter.draw({ column: () => steps, logarithmic: () => false }, y, [
      { ...look, records, pointRadius: records.length > 60 ? 0 : 3 },
    ]);
  }

  draw();
  return card("history", "Optimization", [y.control], scatter.frame, outcome && box("note", outcome));
}
