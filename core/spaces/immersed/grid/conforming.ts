/** Triangles that were cut one by one, made to share whole sides again. Cutting into cells needs that exactly. */
import type { Vector } from "../../../geometry/primitives/vector.ts";
import { distance, distanceAt, dot, minus, scaled, vectorAt } from "../../../geometry/primitives/vector.ts";
import { nextCorner } from "../../../geometry/surfaces/edges.ts";
import { TripleIndex } from "../../../geometry/surfaces/triple-index.ts";

export interface Soup {
  vertices: number[];
  triangles: number[];
  /** For each triangle, the solid's. */
  sources: number[];
}

/** Points are sorted along it, since few of them share a height. */
const SLANT: Vector = [0.7548, 0.5698, 0.3247];

function pairSides(triangles: ArrayLike<number>): Int32Array {
  const table = new TripleIndex(triangles.length);
  const across = new Int32Array(triangles.length).fill(-1);
  // The sides on one edge that still lack a partner all run one way, and are kept in a chain.
  const waiting = new Int32Array(triangles.length).fill(-1);
  const before = new Int32Array(triangles.length);
  for (let side = 0; side < triangles.length; side++) {
    const to = triangles[nextCorner(side)];
    const edge = table.add(Math.min(triangles[side], to), Math.max(triangles[side], to), 0);
    const other = waiting[edge];
    if (other >= 0 && triangles[other] === to) {
      across[side] = Math.floor(other / 3);
      across[other] = Math.floor(side / 3);
      waiting[edge] = before[other];
    } else {
      before[side] = other;
      waiting[edge] = side;
    }
  }
  return across;
}

/** For each body, the vertices at which unpaired sides start. */
function openEnds({ triangles, sources }: Soup, across: Int32Array, bodyOf: Int32Array): Map<number, Set<number>> {
  const ends = new Map<number, Set<number>>();
  across.forEach((other, side) => {
    if (other >= 0) return;
    const body = bodyOf[sources[Math.floor(side / 3)]];
    ends.set(body, (ends.get(body) ?? new Set<number>()).add(triangles[side]));
  });
  return ends;
}

const byHeight = (vertices: Float64Array, ends: number[]): { end: number; height: number }[] =>
  ends.map((end) => ({ end, height: dot(vectorAt(vertices, end), SLANT) })).sort((a, b) => a.height - b.height);

/** Two triangles that are cut at one point of their common side each round it in their own way. */
function mergeTwins(soup: Soup, across: Int32Array, bodyOf: Int32Array, reach: number): Soup {
  const vertices = Float64Array.from(soup.vertices);
  const twins = new Map<number, number>();
  for (const ends of openEnds(soup, across, bodyOf).values()) {
    const sorted = byHeight(vertices, [...ends]);
    sorted.forEach(({ end, height }, at) => {
      for (let next = at + 1; !twins.has(end) && sorted[next]?.height <= height + reach; next++) {
        const other = sorted[next].end;
        if (!twins.has(other) && distanceAt(vertices, end, vertices, other) <= reach) twins.set(other, end);
      }
    });
  }
  const merged: Soup = { vertices: soup.vertices, triangles: [], sources: [] };
  soup.sources.forEach((source, triangle) => {
    const [a, b, c] = soup.triangles.slice(3 * triangle, 3 * triangle + 3).map((vertex) => twins.get(vertex) ?? vertex);
    if (a === b || b === c || c === a) return;
    merged.triangles.push(a, b, c);
    merged.sources.push(source);
  });
  return merged;
}

/** Finds the ends of unpaired sides that lie within another such side, in order along it. */
function junctionFinder(vertices: Float64Array, ends: number[], reach: number): (from: number, to: number) => number[] {
  const sorted = byHeight(vertices, ends);
  return (from, to) => {
    const [start, stop] = [vectorAt(vertices, from), vectorAt(vertices, to)];
    const along = minus(stop, start);
    const [lowest, highest] = [dot(start, SLANT), dot(stop, SLANT)].sort((a, b) => a - b);
    let at = 0;
    for (let step = 2 ** 30; step >= 1; step /= 2) if (sorted[at + step]?.height < lowest - reach) at += step;
    const found: { end: number; share: number }[] = [];
    for (; at < sorted.length && sorted[at].height <= highest + reach; at++) {
      const { end } = sorted[at];
      const offset = minus(vectorAt(vertices, end), start);
      const share = dot(offset, along) / dot(along, along);
      if (end !== to && share > 0 && share < 1 && distance(offset, scaled(along, share)) <= reach)
        found.push({ end, share });
    }
    return found.sort((a, b) => a.share - b.share).map(({ end }) => end);
  };
}

/** Turns each triangle with vertices of others on its sides into a fan about its centre. */
function splitAtJunctions(soup: Soup, across: Int32Array, bodyOf: Int32Array, reach: number): Soup {
  const vertices = Float64Array.from(soup.vertices);
  const finders = new Map(
    [...openEnds(soup, across, bodyOf)].map(([body, set]) => [body, junctionFinder(vertices, [...set], reach)]),
  );
  const whole: Soup = { vertices: soup.vertices, triangles: [], sources: [] };
  soup.sources.forEach((source, triangle) => {
    const corners = soup.triangles.slice(3 * triangle, 3 * triangle + 3);
    const find = finders.get(bodyOf[source]);
    const ring = corners.flatMap((from, side) =>
      find && across[3 * triangle + side] < 0 ? [from, ...find(from, corners[(side + 1) % 3])] : from,
    );
    if (ring.length === 3) {
      whole.triangles.push(...ring);
      whole.sources.push(source);
      return;
    }
    const centre = whole.vertices.length / 3;
    for (let axis = 0; axis < 3; axis++)
      whole.vertices.push(corners.reduce((sum, corner) => sum + vertices[3 * corner + axis], 0) / 3);
    ring.forEach((from, at) => {
      whole.triangles.push(centre, from, ring[(at + 1) % ring.length]);
      whole.sources.push(source);
    });
  });
  return whole;
}

/** What is still open are cracks with no width. A fan closes each, and follows the triangle beside it. */
function closeCracks({ vertices, triangles, sources }: Soup, across: Int32Array): Soup {
  const leaving = new Map<number, number[]>();
  across.forEach((other, side) => {
    if (other < 0) leaving.set(triangles[side], [...(leaving.get(triangles[side]) ?? []), side]);
  });
  const hubs = new Map<number, number>();
  for (const [hub, sides] of leaving) {
    for (let side = sides.pop(); side !== undefined; ) {
      const to = triangles[nextCorner(side)];
      if (triangles[side] !== hub && to !== hub) hubs.set(side, hub);
      side = leaving.get(to)?.pop();
    }
  }
  const closed: Soup = { vertices, triangles: [], sources: [] };
  for (let side = 0; side < triangles.length; side++) {
    const [source, hub] = [sources[Math.floor(side / 3)], hubs.get(side)];
    const own = side % 3 === 0 ? [triangles.slice(side, side + 3)] : [];
    for (const corners of hub === undefined ? own : [...own, [hub, triangles[nextCorner(side)], triangles[side]]]) {
      closed.triangles.push(...corners);
      closed.sources.push(source);
    }
  }
  return closed;
}

/** Vertices and sides within `reach` of each other are joined. `across` has the triangle beyond each side. */
export function conforming(given: Soup, bodyOf: Int32Array, reach: number): Soup & { across: Int32Array } {
  let [soup, across] = [given, pairSides(given.triangles)];
  for (const mend of [mergeTwins, splitAtJunctions, closeCracks]) {
    if (!across.includes(-1)) break;
    soup = mend(soup, across, bodyOf, reach);
    across = pairSides(soup.triangles);
  }
  return { ...soup, across };
}
