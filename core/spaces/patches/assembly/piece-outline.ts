import type { FacePiece } from "../../../geometry/regions/face-piece.ts";

/** In a face's parameters, what is nearer than this is one place. */
export const SAME_PLACE = 1e-7;
/** A straight border counts from this share of its piece's extent. */
const SHORTEST_BORDER = 0.02;

export interface Outline {
  /** Four numbers an edge, from and to, with the piece on its left. Edges between two triangles are left out. */
  edges: number[];
  /** Along each direction of the face, the least and the greatest parameter. */
  extents: [number, number][];
  /** Along each direction, the parameters at which a stretch of the border runs straight across it. */
  borders: number[][];
  /** Whether some of the border runs along neither direction. */
  oblique: boolean;
  area: number;
}

function outerEdges(triangles: Float64Array): { edges: number[]; area: number } {
  const open = new Map<string, number[]>();
  let area = 0;
  for (let at = 0; at < triangles.length; at += 6) {
    const [a, b, c] = [0, 2, 4].map((corner) => [triangles[at + corner], triangles[at + corner + 1]]);
    const twice = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    if (twice === 0) continue;
    area += Math.abs(twice) / 2;
    const corners = twice > 0 ? [a, b, c] : [a, c, b];
    const names = corners.map(String);
    for (let from = 0, to = 2; from < 3; to = from++) {
      if (!open.delete(`${names[from]} ${names[to]}`))
        open.set(`${names[to]} ${names[from]}`, [...corners[to], ...corners[from]]);
    }
  }
  return { edges: [...open.values()].flat(), area };
}

/** Edges along one line add up by their sense, so that those inside the piece cancel. Gives [parameter, length]. */
function straightBorders(edges: number[], direction: number): [number, number][] {
  const straight: [number, number][] = [];
  for (let at = 0; at < edges.length; at += 4) {
    const [across, along] = [direction, 1 - direction].map((axis) => edges[at + 2 + axis] - edges[at + axis]);
    if (Math.abs(across) <= Math.min(SAME_PLACE, 1e-3 * Math.abs(along))) straight.push([edges[at + direction], along]);
  }
  const lines: [number, number][] = [];
  for (const [place, length] of straight.sort((a, b) => a[0] - b[0])) {
    const last = lines.at(-1);
    if (last && place - last[0] <= SAME_PLACE) last[1] += length;
    else lines.push([place, length]);
  }
  return lines;
}

function traceOutline({ triangles }: FacePiece): Outline {
  const { edges, area } = outerEdges(triangles);
  const extents = [0, 1].map((direction): [number, number] => {
    let [low, high] = [1, 0];
    for (let at = direction; at < edges.length; at += 2)
      [low, high] = [Math.min(low, edges[at]), Math.max(high, edges[at])];
    return [low, high];
  });
  const lines = [0, 1].map((direction) => {
    const [low, high] = extents[1 - direction];
    return straightBorders(edges, direction).filter(([, length]) => Math.abs(length) > SHORTEST_BORDER * (high - low));
  });
  // Straight borders alone enclose the area exactly when there are no others.
  const enclosed = lines[0].reduce((sum, [place, length]) => sum + place * length, 0);
  const borders = lines.map((each) => each.map(([place]) => place));
  return {
    edges,
    extents,
    borders,
    area,
    oblique: Math.abs(enclosed - area) > 1e-4 * Math.min(area, 1 - area) + 1e-12,
  };
}

const outlines = new WeakMap<FacePiece, Outline>();

export function outlineOf(piece: FacePiece): Outline {
  if (!outlines.has(piece)) outlines.set(piece, traceOutline(piece));
  return outlines.get(piece) as Outline;
}
