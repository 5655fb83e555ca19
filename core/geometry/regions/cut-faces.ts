import type { Expression } from "../../base/expression/tree.ts";
import { boundingBox, union } from "../primitives/box.ts";
import { norm } from "../primitives/vector.ts";
import { breakpoints, type KnotVector } from "../splines/knots.ts";
import { type Face, type Patch, patchOf } from "../splines/model.ts";
import { facePatch } from "../splines/net.ts";
import { normalAt, surfaceAt } from "../volumes/face-points.ts";
import type { Chart } from "./chart.ts";
import { type Cell, Cutter } from "./cutter.ts";
import type { FacePiece } from "./face-piece.ts";
import { areaOf, fanOf, middleOf, type Polygon } from "./polygon.ts";

/** A part of a face on which no test changes. */
export interface CutPiece extends FacePiece {
  /** For each test. */
  holds: boolean[];
}

export interface CutOptions {
  /** Moves points, in place, to where they are tested. It may have kinks. */
  project?: (points: Float64Array) => void;
  parameters?: Record<string, number>;
}

/** A sliver keeps this close to the edges of its face, among the parameters. */
const SLIVER_WIDTH = 0.01;
/** The share of a region's area that slivers may add to it or take from it. */
const NEGLIGIBLE = 5e-4;
const FINEST_PROJECTED = 1 / 128;

interface Measured extends Cell {
  area: number;
}

const rectangle = (s0: number, s1: number, t0: number, t1: number): Polygon => [
  [s0, t0],
  [s1, t0],
  [s1, t1],
  [s0, t1],
];

function chartOf(surface: Patch, project: CutOptions["project"]): Chart {
  return {
    finest: project && FINEST_PROJECTED,
    densityAt: ([s, t]) => norm(normalAt(surfaceAt(surface, s, t))),
    pointsAt(places): Float64Array {
      const points = new Float64Array(3 * places.length);
      for (const [at, [s, t]] of places.entries()) points.set(surfaceAt(surface, s, t).point, 3 * at);
      project?.(points);
      return points;
    },
  };
}

/** The knot spans, in parts short enough that a few samples show the shape of each. */
function stretchesOf(axis: KnotVector): [number, number][] {
  const [breaks, parts] = [breakpoints(axis), Math.ceil(axis.degree / 3)];
  const ends = Array.from(breaks.subarray(1)).flatMap((end, span) =>
    Array.from({ length: parts }, (_, part) => end - ((end - breaks[span]) * (parts - 1 - part)) / parts),
  );
  return ends.map((end, at) => [ends[at - 1] ?? 0, end]);
}

function cutSurface(surface: Patch, cutter: Cutter, project: CutOptions["project"]): Measured[] {
  const chart = chartOf(surface, project);
  const outcome = project ? undefined : cutter.outcomeIn(boundingBox(surface.points));
  if (outcome !== undefined && !outcome.includes("1")) return [{ polygon: rectangle(0, 1, 0, 1), outcome, area: 0 }];
  const [alongS, alongT] = [stretchesOf(surface.axes[0]), stretchesOf(surface.axes[1])];
  const cells = alongT
    .flatMap((t) => alongS.map((s) => rectangle(...s, ...t)))
    .flatMap((polygon) => (outcome === undefined ? cutter.cut(chart, polygon) : [{ polygon, outcome }]))
    .map((cell) => ({ ...cell, area: areaOf(cell.polygon) * chart.densityAt(middleOf(cell.polygon)) }));
  if (outcome !== undefined) cutter.count(outcome, totalOf(cells));
  return cells;
}

const totalOf = (cells: { area: number }[]): number => cells.reduce((sum, { area }) => sum + area, 0);

const hugsAnEdge = ({ polygon }: Cell): boolean =>
  [0, 1].some((axis) => [0, 1].some((end) => polygon.every((corner) => Math.abs(corner[axis] - end) <= SLIVER_WIDTH)));

/** Gives thin strips along the edges of faces the outcome of the rest, the smallest first. */
function dropSlivers(faces: Measured[][], test: number): void {
  const taken = totalOf(faces.flat().filter(({ outcome }) => outcome[test] === "1"));
  const slivers = faces
    .flatMap((cells) => ["0", "1"].map((digit) => cells.filter(({ outcome }) => outcome[test] === digit)))
    .filter((cells) => cells.length > 0 && cells.every(hugsAnEdge))
    .filter((cells) => cells.reduce((sum, { polygon }) => sum + areaOf(polygon), 0) < 0.5)
    .map((cells) => ({ cells, area: totalOf(cells) }))
    .sort((a, b) => a.area - b.area);
  let sum = 0;
  const firstKept = slivers.find(({ area }) => {
    sum += area;
    return sum > NEGLIGIBLE * taken;
  });
  // Slivers of one size stay or go together, which keeps a symmetric problem symmetric.
  for (const { cells } of slivers.filter(({ area }) => !firstKept || area < 0.999 * firstKept.area)) {
    for (const cell of cells) {
      const { outcome } = cell;
      cell.outcome = outcome.slice(0, test) + (outcome[test] === "1" ? "0" : "1") + outcome.slice(test + 1);
    }
  }
}

/** For each face, its pieces. A face that no test divides has one. */
export function cutFaces(patches: Patch[], faces: Face[], tests: Expression[], options: CutOptions = {}): CutPiece[][] {
  if (faces.length === 0) return [];
  const surfaces = faces.map((face) => facePatch(patches[patchOf(face)], face));
  const cutter = new Cutter(tests, union(surfaces.map(({ points }) => boundingBox(points))), options.parameters);
  const cut = cutter.settle(() => surfaces.map((surface) => cutSurface(surface, cutter, options.project)));
  for (const test of tests.keys()) dropSlivers(cut, test);
  return cut.map((cells, at) => {
    const outcomes = [...new Set(cells.map(({ outcome }) => outcome))].sort();
    return outcomes.map((outcome) => {
      const own = cells.filter((cell) => cell.outcome === outcome).map(({ polygon }) => polygon);
      const polygons = outcomes.length === 1 ? [rectangle(0, 1, 0, 1)] : own;
      return {
        face: faces[at],
        holds: Array.from(outcome, (digit) => digit === "1"),
        triangles: Float64Array.from(polygons.flatMap(fanOf).flat(2)),
      };
    });
  });
}
