import type { Column, ReportData } from "../data.ts";
import { ACCENT, axisMenu, Scatter } from "./chart.ts";
import { key } from "./colouring.ts";
import { box, card, span } from "./dom.ts";
import { counted } from "./format.ts";

const MOST_LINES = 40;
const OTHERS = "#b4bcc9";

export interface Courses {
  card: HTMLElement;
  /** Draws these members, the first of them in front. */
  show(ranked: number[]): void;
  mark(member: number): void;
}

/** A number of transient rows against time, a line a member. */
export function coursesCard({ courses, members }: ReportData, onPick: (member: number) => void): Courses {
  const owners = courses.flatMap(({ member, time }) => time.map(() => member));
  const records = new Map(courses.map(({ member, time }) => [member, time.map((_, at) => at)]));
  let start = 0;
  for (const [member, places] of records) {
    records.set(
      member,
      places.map((at) => start + at),
    );
    start += places.length;
  }
  const time: Column = { key: "time", label: "Time", unit: "s", values: courses.flatMap((course) => course.time) };
  const columns = courses[0].columns.map((column) => ({
    ...column,
    values: courses.flatMap(
      (each) => each.columns.find(({ key }) => key === column.key)?.values ?? each.time.map(() => null),
    ),
  }));
  const y = axisMenu("History", columns, 0, draw);
  const scatter = new Scatter(
    (record) => members[owners[record]].name,
    (record) => onPick(owners[record]),
  );
  const note = box("note");
  let shown: number[] = [];
  let marked: number | undefined;

  function draw(): void {
    const drawn = [...new Set([marked ?? [], shown].flat())]
      .filter((member) => records.has(member))
      .slice(0, MOST_LINES);
    const series = drawn.map((member, at) => ({
      ...{ records: records.get(member) ?? [], showLine: true, pointRadius: 0 },
      ...{ borderColor: at === 0 ? ACCENT : OTHERS, borderWidth: at === 0 ? 2.5 : 1 },
    }));
    scatter.draw({ column: () => time, logarithmic: () => false }, y, series);
    const keys = drawn
      .slice(0, 2)
      .map((member, at) => (at === 0 ? key(ACCENT, members[member].name) : key(OTHERS, "others")));
    note.replaceChildren(...keys, span("count", counted(drawn.length, "line")));
  }

  return {
    card: card("courses", "In time", [y.control], scatter.frame, note),
    show(ranked): void {
      [shown, marked] = [ranked, undefined];
      draw();
    },
    mark(member): void {
      marked = member;
      draw();
    },
  };
}
