import type { Column, ReportData } from "../data.ts";
import { bestTradeOffs } from "../ranking.ts";
import { axisMenu, countingColumn, Scatter, type Series } from "./chart.ts";
import { byColumn, byFamily } from "./colouring.ts";
import { box, card, element, goalMenu, labelled, menu, span } from "./dom.ts";
import { counted, titleOf } from "./format.ts";
import type { Standing } from "./standings.ts";

/** Above this many, points are small and translucent. */
const CROWD = 300;
const RING = { pointRadius: 9, pointHoverRadius: 9, borderWidth: 2, borderColor: "#111827", backgroundColor: "#0000" };
const FRONT = {
  ...RING,
  pointRadius: 7,
  pointHoverRadius: 7,
  borderWidth: 1.5,
  borderColor: "#d9730d",
  showLine: true,
};
const MOST_NAMED = 12;

export interface Plot {
  card: HTMLElement;
  /** Takes effect with the next ranking. */
  filter(members: number[]): void;
  /** Plots the ranked quantity, whenever the reader chooses another. */
  rank(standing: Standing): void;
  mark(member: number): void;
}

function varies({ values }: Column): boolean {
  const first = values.find((value) => value !== null) ?? 0;
  return values.some((value) => value !== null && Math.abs(value - first) > 1e-5 * Math.abs(first));
}

function seriesOf(records: number[], colourOf: (member: number) => string): Series[] {
  const colours = records.map(colourOf);
  return [...new Set(colours)].map((colour) => ({
    records: records.filter((_, index) => colours[index] === colour),
    backgroundColor: colour + (records.length > CROWD ? "88" : "ee"),
    borderWidth: 0,
    pointRadius: records.length > CROWD ? 2 : 5,
    pointHoverRadius: 6,
  }));
}

/** Any column against any other, for the members that pass the table's filter. */
export function plotCard({ members, columns, rankBy }: ReportData, onPick: (member: number) => void): Plot {
  const choices = [countingColumn("Order in the study", members.length, 1), ...columns];
  const [first, second] = columns.filter((column) => column.group === "parameters" && varies(column));
  const volume = columns.find((column) => column.key === "volume" && varies(column));
  const ranked = choices.findIndex(({ key }) => key === rankBy.key);
  const x = axisMenu("x", choices, choices.indexOf(first ?? volume), draw);
  const y = axisMenu("y", choices, ranked, draw);
  const colour = menu("Colour", ["Family", ...columns.map(titleOf)], columns.indexOf(second) + 1, draw);
  const scatter = new Scatter((member) => members[member].name, onPick);
  const legend = box("");
  const count = span("count");
  const tradeOffs = element("input", { type: "checkbox", ariaLabel: "Best trade-offs", onchange: draw });
  const [yGoal, xGoal] = [goalMenu("Best y", rankBy.goal, draw), goalMenu("Best x", "minimize", draw)];
  const named = span("front");
  let last: Standing | undefined;
  let shown = [...members.keys()];
  let marked: number | undefined;

  function draw(): void {
    const [xs, ys] = [x.column().values, y.column().values];
    const records = shown.filter((member) => xs[member] !== null && ys[member] !== null);
    const colouring = colour.selectedIndex > 0 ? byColumn(columns[colour.selectedIndex - 1]) : byFamily(members);
    const ring = { ...RING, records: records.filter((member) => member === marked) };
    const criteria = [
      { column: x.column(), goal: xGoal.goal() },
      { column: y.column(), goal: yGoal.goal() },
    ] as const;
    const solved = records.filter((member) => members[member].error === undefined);
    const front = tradeOffs.checked ? bestTradeOffs(solved, ...criteria) : [];
    const names = front.slice(0, MOST_NAMED).map((member) => members[member].name);
    named.textContent = names.join(", ") + (front.length > MOST_NAMED ? ` and ${front.length - MOST_NAMED} more` : "");
    scatter.draw(x, y, [ring, { ...FRONT, records: front }, ...seriesOf(records, colouring.colourOf)]);
    legend.replaceChildren(colouring.legend);
    count.textContent = counted(records.length, "point");
  }

  const note = box("note", labelled("Colour", colour), legend, count);
  const goals = [labelled("", yGoal.select, "y"), labelled("and", xGoal.select, "x")];
  const tools = box("tools", element("label", {}, tradeOffs, "Mark the best trade-offs:"), ...goals, named);
  // Less material is better, but only the reader knows which way a parameter is.
  tradeOffs.checked = !first && volume !== undefined;
  return {
    card: card("plot", "Plot", [y.control, x.control], scatter.frame, tools, note),
    filter(passing): void {
      shown = passing;
    },
    rank(standing): void {
      if (standing.column && standing.column !== last?.column) y.choose(choices.indexOf(standing.column));
      if (standing.goal !== last?.goal) yGoal.select.selectedIndex = Number(standing.goal === "maximize");
      last = standing;
      draw();
    },
    mark(member): void {
      marked = member;
      draw();
    },
  };
}
