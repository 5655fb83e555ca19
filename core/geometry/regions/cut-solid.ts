import type { Expression } from "../../base/expression/tree.ts";
import { boundingBox } from "../primitives/box.ts";
import { cross, minus, norm, vectorAt } from "../primitives/vector.ts";
import { COVERED, type Solid } from "../solids/solid.ts";
import type { Chart } from "./chart.ts";
import { type Cell, Cutter } from "./cutter.ts";
import { fanOf, type Place, type Polygon } from "./polygon.ts";

/** What all the triangles of one entry of a solid's `faces` have in common. */
export interface SolidPiece {
  body: number;
  /** For each test. */
  holds: boolean[];
}

const WHOLE: Polygon = [
  [0, 0],
  [1, 0],
  [0, 1],
];
/** Triangles that follow each other are mostly near each other, so one box decides for a run of them. */
const RUN = 32;

function cornersOf({ vertices, triangles }: Solid, first: number, end: number): Float64Array {
  const corners = new Float64Array(9 * (end - first));
  for (let at = 0; at < corners.length; at++)
    corners[at] = vertices[3 * triangles[3 * first + Math.floor(at / 3)] + (at % 3)];
  return corners;
}

function chartOf(corners: Float64Array, triangle: number): Chart {
  const [origin, ...others] = [0, 1, 2].map((corner) => vectorAt(corners, 3 * triangle + corner));
  const [alongS, alongT] = others.map((corner) => minus(corner, origin));
  const density = norm(cross(alongS, alongT));
  return {
    flat: true,
    densityAt: () => density,
    pointsAt(places: Place[]): Float64Array {
      const points = new Float64Array(3 * places.length);
      places.forEach(([s, t], at) => {
        for (let c = 0; c < 3; c++) points[3 * at + c] = origin[c] + s * alongS[c] + t * alongT[c];
      });
      return points;
    },
  };
}

/** For each triangle its outcome, or its cells where the tests divide it. */
function cutTriangles(solid: Solid, cutter: Cutter): (string | Cell[])[] {
  const results: (string | Cell[])[] = [];
  for (let first = 0; first < solid.faceOf.length; first += RUN) {
    const end = Math.min(first + RUN, solid.faceOf.length);
    const corners = cornersOf(solid, first, end);
    const shared = cutter.outcomeIn(boundingBox(corners));
    for (let at = 0; at < end - first; at++) {
      const covered = solid.faceOf[first + at] === COVERED;
      const outcome = covered ? "" : (shared ?? cutter.outcomeIn(boundingBox(corners.subarray(9 * at, 9 * at + 9))));
      if (outcome?.includes("1")) cutter.count(outcome, chartOf(corners, at).densityAt([0, 0]) / 2);
      const cells = outcome ?? cutter.cut(chartOf(corners, at), WHOLE);
      results.push(typeof cells !== "string" && cells.length === 1 ? cells[0].outcome : cells);
    }
  }
  return results;
}

/** The same solid, with its triangles cut along the borders of the tests, and an entry of `faces` for each piece. */
export function cutSolid(solid: Solid, tests: Expression[]): { solid: Solid; pieces: SolidPiece[] } {
  const cutter = new Cutter(tests, boundingBox(solid.vertices));
  const results = cutter.settle(() => cutTriangles(solid, cutter));
  const [added, triangles, parents, faceOf]: number[][] = [[], [], [], []];
  const [faces, pieces]: [Solid["faces"], SolidPiece[]] = [[], []];
  const entries = new Map<string, number>();
  const add = (parent: number, outcome: string, corners: ArrayLike<number>): void => {
    const [face, body] = [solid.faceOf[parent], solid.bodyOf[parent]];
    const key = `${face} ${body} ${outcome}`;
    if (face !== COVERED && !entries.has(key)) {
      entries.set(key, faces.length);
      faces.push(solid.faces[face]);
      pieces.push({ body, holds: Array.from(outcome, (digit) => digit === "1") });
    }
    triangles.push(corners[0], corners[1], corners[2]);
    parents.push(parent);
    faceOf.push(entries.get(key) ?? COVERED);
  };
  for (const [parent, result] of results.entries()) {
    const own = solid.triangles.subarray(3 * parent, 3 * parent + 3);
    if (typeof result === "string") {
      add(parent, result, own);
      continue;
    }
    const chart = chartOf(cornersOf(solid, parent, parent + 1), 0);
    const numbers = new Map(WHOLE.map((corner, at) => [corner, own[at]]));
    const vertexAt = (place: Place): number => {
      if (!numbers.has(place))
        numbers.set(place, (solid.vertices.length + added.push(...chart.pointsAt([place]))) / 3 - 1);
      return numbers.get(place) as number;
    };
    for (const { polygon, outcome } of result)
      for (const part of fanOf(polygon)) add(parent, outcome, part.map(vertexAt));
  }
  const vertices = new Float64Array(solid.vertices.length + added.length);
  vertices.set(solid.vertices);
  vertices.set(added, solid.vertices.length);
  const inherited = (values: Int32Array): Int32Array => Int32Array.from(parents, (parent) => values[parent]);
  return {
    pieces,
    solid: {
      ...solid,
      vertices,
      faces,
      triangles: Int32Array.from(triangles),
      faceOf: Int32Array.from(faceOf),
      bodyOf: inherited(solid.bodyOf),
      touching: inherited(solid.touching),
    },
  };
}
