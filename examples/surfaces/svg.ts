import { boundingBox, centreOf } from "../../core/geometry/primitives/box.ts";
import { cosine, cross, dot, minus, type Vector } from "../../core/geometry/primitives/vector.ts";

/** The side of a panel, and of the part of it that the shape may fill. */
const SIDE = 1200;
const FILLED = 1000;
const LAYER = 25;
/** Right, up and toward the viewer, who stands in front, a little to the right and above. */
const VIEW: Vector[] = [
  [0.94, 0.342, 0],
  [-0.089, 0.243, 0.966],
  [0.33, -0.908, 0.259],
];
const LIGHT: Vector = [-0.4, 0.5, 1];

export interface Facet {
  /** Anticlockwise, seen from outside. */
  corners: Vector[];
  hue: number;
}

export interface Panel {
  title: string;
  facets: Facet[];
  outlined?: boolean;
  marks?: [number, Vector][];
}

const viewed = (point: Vector): Vector => VIEW.map((direction) => dot(direction, point)) as Vector;

function drawPanel({ title, facets, outlined, marks = [] }: Panel, column: number): string[] {
  const seen = facets.map(({ corners, hue }) => {
    const points = corners.map(viewed);
    const normal = cross(minus(points[2], points[0]), minus(points[points.length - 1], points[1]));
    return { points, hue, normal, depth: points.reduce((sum, point) => sum + point[2], 0) / points.length };
  });
  const box = boundingBox(new Float64Array(seen.flatMap(({ points }) => points.flat())));
  const scale = FILLED / Math.max(...minus(box.high, box.low));
  const middle = SIDE * (column + 0.5);
  const place = (point: Vector): number[] => {
    const [right, up] = minus(point, centreOf(box));
    return [middle + scale * right, 0.47 * SIDE - scale * up].map(Math.round);
  };
  // Far facets are painted first. Those of one colour and about one depth make one path, which keeps the file small.
  const paths = new Map<string, { colour: string; outline: string }>();
  for (const { points, hue, normal, depth } of seen
    .filter((each) => each.normal[2] > 0)
    .sort((a, b) => a.depth - b.depth)) {
    const colour = `hsl(${hue},45%,${48 + 2 * Math.round(13 * cosine(normal, LIGHT))}%)`;
    const key = `${Math.round((depth * scale) / LAYER)} ${colour}`;
    const [start, ...rest] = points.map(place);
    const steps = rest.map((point, at) => point.map((x, axis) => x - (rest[at - 1] ?? start)[axis]));
    paths.set(key, { colour, outline: `${paths.get(key)?.outline ?? ""}M${start}l${steps}z` });
  }
  const shapes = [...paths.values()].map(
    ({ colour, outline }) => `<path d="${outline}" fill="${colour}" stroke="${outlined ? "#333" : colour}"/>`,
  );
  const labels = marks.map(([number, point]) => {
    const [x, y] = place(viewed(point));
    return `<circle cx="${x}" cy="${y}" r="24" fill="#fff" stroke="#333"/><text x="${x}" y="${y + 10}" font-size="28">${number}</text>`;
  });
  return [...shapes, ...labels, `<text x="${middle}" y="${SIDE - 40}" font-size="48">${title}</text>`];
}

export const sideBySide = (panels: Panel[]): string =>
  [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${SIDE * panels.length} ${SIDE}" font-family="sans-serif" text-anchor="middle" stroke-width="2" stroke-linejoin="round">`,
    `<title>${panels.map(({ title }) => title).join("; ")}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...panels.flatMap(drawPanel),
    "</svg>\n",
  ].join("\n");
