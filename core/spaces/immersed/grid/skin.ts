import type { Vector } from "../../../geometry/primitives/vector.ts";
import { cross, distance, dot, minus, norm, scaled, vectorAt } from "../../../geometry/primitives/vector.ts";
import type { Solid } from "../../../geometry/solids/solid.ts";
import type { Frame } from "./frame.ts";
import { toGrid } from "./frame.ts";
import { PointTable } from "./point-table.ts";

/** A solid's triangles in the grid's coordinates. Neighbours share whole sides, so that vertices may be moved. */
export interface Skin {
  vertices: Float64Array;
  /** In the order of body, face and touching body. */
  triangles: Int32Array;
  bodyOf: Int32Array;
  faceOf: Int32Array;
  touching: Int32Array;
  /** For each side of each triangle, from its corner to the next, the triangle across it or -1. */
  across: Int32Array;
  /** The diagonal of its box. */
  size: number;
}

/** A vertex this near a side, as a share of the size, lies on it. */
const ON_SIDE = 1e-7;

export function boundsOf(vertices: ArrayLike<number>): [Vector, Vector] {
  const low: Vector = [Infinity, Infinity, Infinity];
  const high: Vector = [-Infinity, -Infinity, -Infinity];
  for (let at = 0; at < vertices.length; at++) {
    if (vertices[at] < low[at % 3]) low[at % 3] = vertices[at];
    if (vertices[at] > high[at % 3]) high[at % 3] = vertices[at];
  }
  return [low, high];
}

export function areaVector({ vertices, triangles }: Pick<Skin, "vertices" | "triangles">, triangle: number): Vector {
  const corner = vectorAt(vertices, triangles[3 * triangle]);
  const first = minus(vectorAt(vertices, triangles[3 * triangle + 1]), corner);
  return scaled(cross(first, minus(vectorAt(vertices, triangles[3 * triangle + 2]), corner)), 0.5);
}

export const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);

function pairSides(triangles: ArrayLike<number>): Int32Array {
  const table = new PointTable().reset(triangles.length);
  const across = new Int32Array(triangles.length).fill(-1);
  // The sides on one edge that still lack a partner all run one way, and are kept in a chain.
  const waiting = new Int32Array(triangles.length).fill(-1);
  const before = new Int32Array(triangles.length);
  for (let side = 0; side < triangles.length; side++) {
    const to = triangles[nextCorner(side)];
    const edge = table.indexOf(Math.min(triangles[side], to), Math.max(triangles[side], to), 0);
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

/** Finds the ends of unpaired sides that lie within another such side, in order along it. */
function junctionFinder(vertices: Float64Array, ends: number[], reach: number): (from: number, to: number) => number[] {
  const slant: Vector = [0.7548, 0.5698, 0.3247];
  const sorted = ends.map((end) => ({ end, height: dot(vectorAt(vertices, end), slant) }));
  sorted.sort((a, b) => a.height - b.height);
  return (from, to) => {
    const [start, stop] = [vectorAt(vertices, from), vectorAt(vertices, to)];
    const along = minus(stop, start);
    const [lowest, highest] = [dot(start, slant), dot(stop, slant)].sort((a, b) => a - b);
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

interface Soup {
  vertices: number[];
  triangles: number[];
  /** For each triangle, the solid's. */
  sources: number[];
}

function weld(solid: Solid, frame: Frame): Soup {
  const { bodyOf, faceOf, touching } = solid;
  const order = Array.from(bodyOf, (_, triangle) => triangle);
  order.sort((a, b) => bodyOf[a] - bodyOf[b] || faceOf[a] - faceOf[b] || touching[a] - touching[b] || a - b);
  const soup: Soup = { vertices: [], triangles: [], sources: [] };
  const counts = new Int32Array(solid.bodies.length);
  for (const body of bodyOf) counts[body]++;
  const table = new PointTable();
  let [body, first] = [-1, 0];
  const vertexAt = (corner: number): number => {
    const point = vectorAt(solid.vertices, solid.triangles[corner]);
    const vertex = first + table.indexOf(point[0], point[1], point[2]);
    if (3 * vertex === soup.vertices.length) soup.vertices.push(...toGrid(frame, point));
    return vertex;
  };
  for (const triangle of order) {
    if (bodyOf[triangle] !== body) {
      [body, first] = [bodyOf[triangle], soup.vertices.length / 3];
      table.reset(3 * counts[body]);
    }
    const [a, b, c] = [vertexAt(3 * triangle), vertexAt(3 * triangle + 1), vertexAt(3 * triangle + 2)];
    if (a === b || b === c || c === a) continue;
    soup.triangles.push(a, b, c);
    soup.sources.push(triangle);
  }
  return soup;
}

/** Turns each triangle with vertices of others on its sides into a fan about its centre. */
function conform(soup: Soup, across: Int32Array, bodyOf: Int32Array, reach: number): Soup {
  const vertices = Float64Array.from(soup.vertices);
  const ends = new Map<number, Set<number>>();
  across.forEach((other, side) => {
    if (other >= 0) return;
    const body = bodyOf[soup.sources[Math.floor(side / 3)]];
    ends.set(body, (ends.get(body) ?? new Set<number>()).add(soup.triangles[side]));
  });
  const finders = new Map([...ends].map(([body, set]) => [body, junctionFinder(vertices, [...set], reach)]));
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

export function skinOf(solid: Solid, frame: Frame): Skin {
  let soup = weld(solid, frame);
  const [low, high] = boundsOf(soup.vertices);
  const size = norm(minus(high, low));
  let across = pairSides(soup.triangles);
  if (across.includes(-1)) {
    soup = conform(soup, across, solid.bodyOf, ON_SIDE * size);
    across = pairSides(soup.triangles);
  }
  const sources = Int32Array.from(soup.sources);
  const [bodyOf, faceOf, touching] = [solid.bodyOf, solid.faceOf, solid.touching].map((labels) =>
    sources.map((source) => labels[source]),
  );
  const [vertices, triangles] = [Float64Array.from(soup.vertices), Int32Array.from(soup.triangles)];
  return { vertices, triangles, bodyOf, faceOf, touching, across, size };
}

export function measureSkin(skin: Skin): { volume: number; area: number } {
  let [volume, area] = [0, 0];
  for (let triangle = 0; triangle < skin.bodyOf.length; triangle++) {
    const normal = areaVector(skin, triangle);
    volume += dot(normal, vectorAt(skin.vertices, skin.triangles[3 * triangle])) / 3;
    area += norm(normal);
  }
  return { volume, area };
}
