import {
  Chart,
  type ChartDataset,
  LinearScale,
  LineElement,
  LogarithmicScale,
  PointElement,
  ScatterController,
  Tooltip,
} from "chart.js";
import type { Column } from "../data.ts";
import { box, element, labelled, menu } from "./dom.ts";
import { figure, figureTo, titleOf } from "./format.ts";

Chart.register(ScatterController, PointElement, LineElement, LinearScale, LogarithmicScale, Tooltip);
const style = getComputedStyle(document.body);
Chart.defaults.font.family = style.fontFamily;
Chart.defaults.color = style.getPropertyValue("--muted");

export const ACCENT = style.getPropertyValue("--accent");

interface Point {
  x: number;
  y: number;
  record: number;
}

export interface Series extends Omit<ChartDataset<"scatter", Point[]>, "data"> {
  /** Indices into the columns' values. */
  records: number[];
}

export interface Axis {
  control: HTMLElement;
  column(): Column;
  choose(index: number): void;
  logarithmic(): boolean;
}

/** The numbers from `first` on, as a column. */
export const countingColumn = (label: string, length: number, first: number): Column => ({
  key: label,
  label,
  values: Array.from({ length }, (_, index) => first + index),
});

/** A menu of columns, with a switch for a logarithmic scale where all values are positive. */
export function axisMenu(name: string, columns: Column[], chosen: number, onchange: () => void): Axis {
  const select = menu(`${name} axis`, columns.map(titleOf), Math.max(0, chosen), onchange);
  const log = element("input", { type: "checkbox", ariaLabel: `logarithmic ${name} axis`, onchange });
  const column = (): Column => columns[select.selectedIndex];
  return {
    control: box("axis", labelled(name, select), element("label", {}, log, "log")),
    column,
    choose(index): void {
      select.selectedIndex = index;
    },
    logarithmic(): boolean {
      log.disabled = column().values.some((value) => value !== null && value <= 0);
      return log.checked && !log.disabled;
    },
  };
}

function scaleOf(axis: Pick<Axis, "column" | "logarithmic">): object {
  const column = axis.column();
  const shared = {
    title: { display: true, text: titleOf(column) },
    grid: { color: style.getPropertyValue("--faint") },
    border: { display: false },
  };
  if (axis.logarithmic()) {
    const callback = (value: number): string => figure(value, 3);
    return { ...shared, type: "logarithmic", ticks: { callback, maxTicksLimit: 8, maxRotation: 0 } };
  }
  const callback = (value: number, _: number, ticks: { value: number }[]): string =>
    figureTo(value, Math.abs((ticks[1]?.value ?? 0) - ticks[0].value) / 100);
  const precision = column.values.every((value) => Number.isInteger(value ?? 0)) ? 0 : undefined;
  return { ...shared, type: "linear", ticks: { callback, precision, maxTicksLimit: 9, maxRotation: 0 } };
}

/** One column against another. */
export class Scatter {
  readonly #canvas = element("canvas", { role: "img" });
  readonly frame = box("chart", this.#canvas);
  readonly #chart: Chart<"scatter", Point[]>;

  constructor(nameOf: (record: number) => string, onPick?: (record: number) => void) {
    const point = (raw: unknown): Point => raw as Point;
    this.#chart = new Chart<"scatter", Point[]>(this.#canvas, {
      type: "scatter",
      data: { datasets: [] },
      options: {
        animation: false,
        spanGaps: true,
        maintainAspectRatio: false,
        layout: { padding: 8 },
        interaction: { mode: "nearest", intersect: false },
        onClick: (_, [hit], chart) =>
          hit && onPick?.(point(chart.data.datasets[hit.datasetIndex].data[hit.index]).record),
        plugins: {
          tooltip: {
            displayColors: false,
            filter: (_, index) => index === 0,
            callbacks: {
              title: ([item]) => item && nameOf(point(item.raw).record),
              label: ({ raw }) => `${figure(point(raw).y)} at ${figure(point(raw).x)}`,
            },
          },
        },
      },
    });
  }

  draw(x: Pick<Axis, "column" | "logarithmic">, y: Axis, series: Series[]): void {
    const [xs, ys] = [x.column(), y.column()];
    const pointAt = (record: number): Point => ({
      x: xs.values[record] ?? Number.NaN,
      y: ys.values[record] ?? Number.NaN,
      record,
    });
    const datasets = series.map(({ records, ...look }) => ({
      ...look,
      clip: false as const,
      data: records.map(pointAt),
    }));
    this.#chart.data.datasets = datasets;
    this.#chart.options.scales = { x: scaleOf(x), y: scaleOf(y) };
    this.#chart.update();
    this.#canvas.ariaLabel = `${titleOf(ys)} against ${titleOf(xs)}`;
  }
}
