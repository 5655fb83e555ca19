import { InputError } from "../../base/errors.ts";
import { cosine, cross, distance, formatVector, minus, norm, plus, scaled, type Vector } from "../primitives/vector.ts";
import { nextCorner, OPEN, sidesThatAre } from "../surfaces/edges.ts";
import { MOST_OPEN_SIDES } from "../surfaces/stitch.ts";
import { cornerAt, normalOf, type Skin, triangleOf } from "./skin.ts";

/** The cap of least area takes time as the cube of its corners, so a longer rim is first cut in two. */
const MOST_CORNERS = 120;
const PARALLEL = 1 - 1e-7;

export interface Hole {
  patch: number;
  centre: Vector;
  /** Of its cap. */
  area: number;
  /** The radius of a round hole, and the width of a slit. */
  width: number;
  /** One triangle is missing, or a piece of a flat face, so there is only one likely cap. */
  plain: boolean;
}

const areaBetween = (a: Vector, b: Vector, c: Vector): number => norm(cross(minus(b, a), minus(c, a))) / 2;

/** The rims of the holes, each a run of open sides that passes no vertex twice. */
function findRims({ vertices, triangles }: Skin, open: number[], patchOf: Int32Array): number[][] {
  const key = (corner: number): number => patchOf[triangleOf(corner)] * vertices.length + triangles[corner];
  const leaving = new Map<number, number[]>();
  for (const side of open) if (!leaving.get(key(side))?.push(side)) leaving.set(key(side), [side]);
  const rims: number[][] = [];
  for (const start of open) {
    const path: number[] = [];
    const reached = new Map<number, number>();
    for (let side = leaving.get(key(start))?.pop(); side !== undefined; ) {
      reached.set(key(side), path.push(side) - 1);
      const end = key(nextCorner(side));
      if (reached.has(end)) {
        const rim = path.splice(reached.get(end) ?? 0);
        for (const passed of rim) reached.delete(key(passed));
        rims.push(rim);
      }
      side = leaving.get(end)?.pop();
    }
  }
  return rims;
}

/** The triangles of least area over the corners, by dynamic programming. They turn against the rim. */
function leastCap(points: Vector[], corners: number[]): number[] {
  const n = corners.length;
  if (n > MOST_CORNERS) {
    const span = (at: number): number => distance(points[corners[at]], points[corners[at + (n >> 1)]]);
    let waist = 0;
    for (let at = 1; at < n >> 1; at++) if (span(at) < span(waist)) waist = at;
    const far = waist + (n >> 1);
    const halves = [corners.slice(waist, far + 1), [...corners.slice(far), ...corners.slice(0, waist + 1)]];
    return halves.flatMap((half) => leastCap(points, half));
  }
  const costs = new Float64Array(n * n);
  const apexes = new Int32Array(n * n);
  for (let span = 2; span < n; span++) {
    for (let i = 0, k = span; k < n; i++, k++) {
      costs[i * n + k] = Infinity;
      for (let j = i + 1; j < k; j++) {
        const own = areaBetween(points[corners[i]], points[corners[j]], points[corners[k]]);
        const cost = costs[i * n + j] + costs[j * n + k] + own;
        if (cost >= costs[i * n + k]) continue;
        costs[i * n + k] = cost;
        apexes[i * n + k] = j;
      }
    }
  }
  const between = (i: number, k: number): number[] => {
    const j = apexes[i * n + k];
    return k - i < 2 ? [] : [corners[k], corners[j], corners[i], ...between(i, j), ...between(j, k)];
  };
  return between(0, n - 1);
}

function describe(skin: Skin, rim: number[], points: Vector[], cap: number[]): Omit<Hole, "patch"> {
  const normals: Vector[] = [];
  for (let at = 0; at < cap.length; at += 3) {
    normals.push(cross(minus(points[cap[at + 1]], points[cap[at]]), minus(points[cap[at + 2]], points[cap[at]])));
  }
  const area = normals.reduce((sum, normal) => sum + norm(normal) / 2, 0);
  const mean = normals.reduce(plus, [0, 0, 0]);
  const length = points.reduce((sum, point, at) => sum + distance(point, points[(at + 1) % points.length]), 0);
  const flat = norm(mean) / 2 >= PARALLEL * area;
  const continued = rim.some((side) => cosine(normalOf(skin, triangleOf(side)), mean) > PARALLEL);
  const centre = scaled(points.reduce(plus), 1 / points.length);
  return { centre, area, width: (2 * area) / length || 0, plain: rim.length === 3 || (flat && continued) };
}

/** Closes every hole of patches that each turn one way. A cap takes the tag and the patch of its rim. */
export function capHoles(
  skin: Skin,
  twins: Int32Array,
  patchOf: Int32Array,
): { skin: Skin; twins: Int32Array; patchOf: Int32Array; holes: Hole[] } {
  const open = sidesThatAre(OPEN, twins);
  if (open.length === 0) return { skin, twins, patchOf, holes: [] };
  if (open.length > MOST_OPEN_SIDES) {
    const cause = `the surface is open along ${open.length} edges, as at ${formatVector(cornerAt(skin, open[0]))}`;
    throw new InputError(`${cause}. Merge its vertices and fill its holes`);
  }
  const rims = findRims(skin, open, patchOf);
  const count = skin.tags.length + open.length - 2 * rims.length;
  const grown = (array: Int32Array, each: number): Int32Array => {
    const longer = new Int32Array(each * count);
    longer.set(array);
    return longer;
  };
  const capped = { vertices: skin.vertices, triangles: grown(skin.triangles, 3), tags: grown(skin.tags, 1) };
  const closed = { skin: capped, twins: grown(twins, 3), patchOf: grown(patchOf, 1) };
  let side = skin.triangles.length;
  const holes = rims.map((rim): Hole => {
    const points = rim.map((start) => cornerAt(skin, start));
    const cap = leastCap(points, [...rim.keys()]);
    const n = rim.length;
    const waiting = new Map(rim.map((start, at) => [at * n + ((at + 1) % n), start]));
    if (n === 2) [closed.twins[rim[0]], closed.twins[rim[1]]] = [rim[1], rim[0]];
    cap.forEach((from, at) => {
      const to = cap[nextCorner(at)];
      const twin = waiting.get(to * n + from);
      if (twin === undefined) waiting.set(from * n + to, side);
      else [closed.twins[side], closed.twins[twin]] = [twin, side];
      capped.triangles[side] = skin.triangles[rim[from]];
      capped.tags[triangleOf(side)] = skin.tags[triangleOf(rim[from])];
      closed.patchOf[triangleOf(side++)] = patchOf[triangleOf(rim[0])];
    });
    return { patch: patchOf[triangleOf(rim[0])], ...describe(skin, rim, points, cap) };
  });
  return { ...closed, holes };
}
