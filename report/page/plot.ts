import { schemeTableau10 } from "d3-scale-chromatic";
import type { Column, ReportData } from "../data.ts";
import { ACCENT, axisMenu, countingColumn, Scatter, type Series } from "./chart.ts";
import { box, card, span } from "./dom.ts";
import { counted } from "./format.ts";

const FAMILY_COLOURS = [ACCENT, ...schemeTableau10.slice(1)];

export interface Plot {
  card: HTMLElement;
  show(members: number[]): void;
  mark(member: number): void;
}

function varies({ values }: Column): boolean {
  const first = values.find((value) => value !== null) ?? 0;
  return values.some((value) => value !== null && Math.abs(value - first) > 1e-5 * Math.abs(first));
}

function legend(families: number): HTMLElement {
  const keys = FAMILY_COLOURS.slice(0, families).map((colour, family) => {
    const key = span("key", `family ${family + 1}`);
    key.style.setProperty("--colour", colour);
    return key;
  });
  return box("keys", ...keys, families > keys.length && "and so on, in the same colours");
}

/** Any column against any other, for the members that pass the table's filter. */
export function plotCard({ members, columns, rankBy }: ReportData, onPick: (member: number) => void): Plot {
  const choices = [countingColumn("Order in the study", members.length, 1), ...columns];
  const telling = choices.findIndex(
    (column) => (column.group === "parameters" || column.key === "volume") && varies(column),
  );
  const x = axisMenu("x", choices, telling, draw);
  const y = axisMenu(
    "y",
    choices,
    choices.findIndex(({ key }) => key === rankBy.key),
    draw,
  );
  const scatter = new Scatter((member) => members[member].name, onPick);
  const families = members.reduce((most, { family = 0 }) => Math.max(most, family + 1), 1);
  const note = span("");
  let shown = [...members.keys()];
  let marked: number[] = [];

  function draw(): void {
    const records = shown.filter((member) => x.column().values[member] !== null && y.column().values[member] !== null);
    const crowded = records.length > 300;
    const series = FAMILY_COLOURS.map(
      (colour, index): Series => ({
        records: records.filter((member) => (members[member].family ?? 0) % FAMILY_COLOURS.length === index),
        backgroundColor: `${colour}${crowded ? "66" : "dd"}`,
        borderWidth: 0,
        pointRadius: crowded ? 2 : 5,
        pointHoverRadius: 6,
      }),
    );
    const ring = {
      pointRadius: 9,
      pointHoverRadius: 9,
      borderWidth: 2,
      borderColor: "#111827",
      backgroundColor: "#0000",
    };
    scatter.draw(x, y, [{ ...ring, records: marked.filter((member) => records.includes(member)) }, ...series]);
    note.textContent = `${counted(records.length, "member")}. Click a point to find it in the table.`;
  }

  draw();
  return {
    card: card(
      "plot",
      "Plot",
      [y.control, x.control],
      scatter.frame,
      box("note", note, families > 1 && legend(families)),
    ),
    show(passing): void {
      shown = passing;
      draw();
    },
    mark(member): void {
      marked = [member];
      draw();
    },
  };
}
