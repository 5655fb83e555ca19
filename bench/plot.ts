import { count } from "./print.ts";

export interface Series {
  name: string;
  points: [number, number][];
}

const COLOURS = ["#1b6ca8", "#d1495b", "#2a9d6f"];
const [LEFT, RIGHT, TOP, BOTTOM] = [70, 600, 20, 320];

/** Whole decades that cover `values`, laid out from pixel `from` to pixel `to`. */
function logScale(values: number[], from: number, to: number): { ticks: number[]; pixel(value: number): number } {
  const [low, high] = [Math.floor(Math.log10(Math.min(...values))), Math.ceil(Math.log10(Math.max(...values)))];
  return {
    ticks: Array.from({ length: high - low + 1 }, (_, decade) => 10 ** (low + decade)),
    pixel: (value) => Math.round(from + ((to - from) * (Math.log10(value) - low)) / (high - low)),
  };
}

const text = (x: number, y: number, content: string, attributes: string): string =>
  `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;

export function logLogPlot(series: Series[], xTitle: string, yTitle: string): string {
  const points = series.flatMap((curve) => curve.points);
  const x = logScale(
    points.map((point) => point[0]),
    LEFT,
    RIGHT,
  );
  const y = logScale(
    points.map((point) => point[1]),
    BOTTOM,
    TOP,
  );
  const parts = [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 650 370" font-family="sans-serif" font-size="13">`,
    `<title>${yTitle} against ${xTitle.toLowerCase()}</title>`,
    `<rect width="650" height="370" fill="white" />`,
    ...x.ticks.flatMap((tick) => [
      `<path d="M${x.pixel(tick)} ${TOP}V${BOTTOM}" stroke="#ddd" />`,
      text(x.pixel(tick), BOTTOM + 18, count(tick), `text-anchor="middle"`),
    ]),
    ...y.ticks.flatMap((tick) => [
      `<path d="M${LEFT} ${y.pixel(tick)}H${RIGHT}" stroke="#ddd" />`,
      text(LEFT - 8, y.pixel(tick) + 4, count(tick), `text-anchor="end"`),
    ]),
    text((LEFT + RIGHT) / 2, BOTTOM + 42, xTitle, `text-anchor="middle"`),
    text(-(TOP + BOTTOM) / 2, 18, yTitle, `text-anchor="middle" transform="rotate(-90)"`),
    ...series.flatMap(({ name, points: own }, index) => {
      const pixels = own.map(([across, up]) => [x.pixel(across), y.pixel(up)]);
      return [
        `<polyline points="${pixels.join(" ")}" fill="none" stroke="${COLOURS[index]}" stroke-width="2" />`,
        ...pixels.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="4" fill="${COLOURS[index]}" />`),
        text(LEFT + 14, TOP + 20 + 18 * index, name, `fill="${COLOURS[index]}"`),
      ];
    }),
    "</svg>\n",
  ];
  return parts.join("\n");
}
