import { cosine, distanceAt, norm } from "../../../geometry/primitives/vector.ts";
import { nextCorner } from "../../../geometry/surfaces/edges.ts";
import type { Skin } from "./skin.ts";
import { areaVector } from "./skin.ts";

/** As shares of the size: the widest strip that counts, and the width of a triangle that has none. */
const WIDTH = 1e-3;
const NO_WIDTH = 1e-8;
const LEVEL = 0.999;

export function heightOf(skin: Skin, triangle: number): number {
  const { vertices, triangles } = skin;
  let longest = 0;
  for (let side = 3 * triangle; side < 3 * triangle + 3; side++)
    longest = Math.max(longest, distanceAt(vertices, triangles[side], vertices, triangles[nextCorner(side)]));
  return (2 * norm(areaVector(skin, triangle))) / longest;
}

/** Triangles of one condition that lie in a plane and hang together, with those of other conditions that go on from them. */
interface Flat {
  triangles: number[];
  beyond: number[];
  area: number;
  length: number;
}

function flatAround(skin: Skin, first: number, conditionOf: (triangle: number) => number): Flat {
  const { vertices, triangles, across, size } = skin;
  const normal = areaVector(skin, first);
  const flat: Flat = { triangles: [], beyond: [], area: 0, length: 0 };
  const reached = new Set([first]);
  for (const triangle of reached) {
    const [own, area] = [conditionOf(triangle) === conditionOf(first), areaVector(skin, triangle)];
    // Cutting leaves triangles with no width, and so no normal, along the borders.
    if (heightOf(skin, triangle) > NO_WIDTH * size) {
      if (!(cosine(normal, area) > LEVEL)) continue;
      (own ? flat.triangles : flat.beyond).push(triangle);
      if (!own) continue;
      flat.area += norm(area);
      for (const vertex of triangles.subarray(3 * triangle, 3 * triangle + 3))
        flat.length = Math.max(flat.length, distanceAt(vertices, vertex, vertices, triangles[3 * first]));
    }
    for (const other of across.subarray(3 * triangle, 3 * triangle + 3)) if (other >= 0) reached.add(other);
  }
  return flat;
}

function findStrips(skin: Skin, conditionOf: (triangle: number) => number): Flat[] {
  const { across, size } = skin;
  const seen = new Uint8Array(across.length / 3);
  const areas = new Map<number, number>();
  const strips: Flat[] = [];
  for (let triangle = 0; triangle < seen.length; triangle++) {
    const condition = conditionOf(triangle);
    areas.set(condition, (areas.get(condition) ?? 0) + norm(areaVector(skin, triangle)));
    const height = heightOf(skin, triangle) / size;
    if (seen[triangle] || !(height > NO_WIDTH && height < WIDTH)) continue;
    const flat = flatAround(skin, triangle, conditionOf);
    for (const each of flat.triangles) seen[each] = 1;
    if (flat.beyond.length > 0 && flat.area < WIDTH * size * flat.length) strips.push(flat);
  }
  const inStrips = new Map<number, number>();
  const conditionIn = (strip: Flat): number => conditionOf(strip.triangles[0]);
  for (const strip of strips) inStrips.set(conditionIn(strip), (inStrips.get(conditionIn(strip)) ?? 0) + strip.area);
  // Strips that make up most of their condition, such as a knife edge, are meant.
  return strips.filter((strip) => 2 * Number(inStrips.get(conditionIn(strip))) < Number(areas.get(conditionIn(strip))));
}

/**
 * Finds the thin strips that a test such as z < 0.001 cuts off the walls beside a face, which are not meant. Gives
 * for each of their triangles the face of the wall that it was cut from, and for any other -1.
 */
export function findFringe(skin: Skin, conditionOf: (triangle: number) => number): Int32Array {
  const walls = new Int32Array(skin.faceOf.length).fill(-1);
  let left = findStrips(skin, conditionOf);
  const open = new Set(left.flatMap(({ triangles }) => triangles));
  // At a corner, a strip may border only on other strips.
  for (let before = Infinity; left.length < before; ) {
    before = left.length;
    left = left.filter(({ triangles, beyond }) => {
      const wall = beyond.find((triangle) => !open.has(triangle));
      if (wall === undefined) return true;
      for (const triangle of triangles) {
        walls[triangle] = walls[wall] < 0 ? skin.faceOf[wall] : walls[wall];
        open.delete(triangle);
      }
      return false;
    });
  }
  return walls;
}
