import type { Column, ReportData } from "../data.ts";
import { axisMenu, countingColumn, Scatter, type Series } from "./chart.ts";
import { byColumn, byFamily } from "./colouring.ts";
import { box, card, labelled, menu, span } from "./dom.ts";
import { counted, titleOf } from "./format.ts";

/** Above this many, points are small and translucent. */
const CROWD = 300;
const RING = { pointRadius: 9, pointHoverRadius: 9, borderWidth: 2, borderColor: "#111827", backgroundColor: "#0000" };

export interface Plot {
  card: HTMLElement;
  show(members: number[]): void;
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
  let shown = [...members.keys()];
  let marked: number | undefined;

  function draw(): void {
    const [xs, ys] = [x.column().values, y.column().values];
    const records = shown.filter((member) => xs[member] !== null && ys[member] !== null);
    const colouring = colour.selectedIndex > 0 ? byColumn(columns[colour.selectedIndex - 1]) : byFamily(members);
    const ring = { ...RING, records: records.filter((member) => member === marked) };
    scatter.draw(x, y, [ring, ...seriesOf(records, colouring.colourOf)]);
    legend.replaceChildren(colouring.legend);
    count.textContent = counted(records.length, "point");
  }

  const note = box("note", labelled("Colour", colour), legend, count);
  draw();
  return {
    card: card("plot", "Plot", [y.control, x.control], scatter.frame, note),
    show(passing): void {
      shown = passing;
      draw();
    },
    mark(member): void {
      marked = member;
      draw();
    },
  };
}
