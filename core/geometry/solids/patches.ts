import { InputError } from "../../base/errors.ts";
import { formatVector } from "../primitives/vector.ts";
import { CROWDED, nextCorner, sidesThatAre } from "../surfaces/edges.ts";
import { areaAt, cornerAt, type Skin, triangleOf } from "./skin.ts";

/** The groups of triangles that paired sides join. */
export interface Patches {
  patchOf: Int32Array;
  areas: number[];
  /** 1 for a triangle that turns as most of its patch does, and otherwise -1. */
  signs: Int8Array;
  /** A side at which a patch proved to have one face only, or -1. */
  twisted: number;
}

export function findPatches(skin: Skin, twins: Int32Array): Patches {
  const { triangles } = skin;
  const patchOf = new Int32Array(skin.tags.length).fill(-1);
  const signs = new Int8Array(patchOf.length);
  const queue = new Int32Array(patchOf.length);
  const areas: number[] = [];
  let twisted = -1;
  for (let seed = 0; seed < patchOf.length; seed++) {
    if (patchOf[seed] >= 0) continue;
    let [count, area, vote] = [1, 0, 0];
    [queue[0], patchOf[seed], signs[seed]] = [seed, areas.length, 1];
    for (let at = 0; at < count; at++) {
      const triangle = queue[at];
      const own = areaAt(skin, triangle);
      area += own;
      vote += signs[triangle] * own;
      for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
        if (twins[side] < 0) continue;
        const neighbour = triangleOf(twins[side]);
        const sign = triangles[twins[side]] === triangles[side] ? -signs[triangle] : signs[triangle];
        if (signs[neighbour] === -sign) twisted = side;
        if (signs[neighbour] !== 0) continue;
        signs[neighbour] = sign;
        patchOf[neighbour] = areas.length;
        queue[count++] = neighbour;
      }
    }
    if (vote < 0) for (let at = 0; at < count; at++) signs[queue[at]] *= -1;
    areas.push(area);
  }
  return { patchOf, areas, signs, twisted };
}

/** Turns every triangle as most of its patch does, and renumbers the twins to match. */
export function orientPatches(skin: Skin, twins: Int32Array): { skin: Skin; twins: Int32Array; patchOf: Int32Array } {
  const { patchOf, signs, twisted } = findPatches(skin, twins);
  if (twisted >= 0) {
    const cause = `the surface has no inside and outside, as a walk to ${formatVector(cornerAt(skin, twisted))} shows`;
    throw new InputError(
      `${cause}. It passes through itself, or is loose faces of parts that touch. Export it again, as solids`,
    );
  }
  if (!signs.includes(-1)) return { skin, twins, patchOf };
  const moved = (at: number, shifts: number[]): number =>
    at >= 0 && signs[triangleOf(at)] < 0 ? at + shifts[at % 3] : at;
  const [corners, sides] = [
    [0, 1, -1],
    [2, 0, -2],
  ];
  return {
    skin: { ...skin, triangles: skin.triangles.map((_, corner) => skin.triangles[moved(corner, corners)]) },
    twins: twins.map((_, side) => moved(twins[moved(side, sides)], sides)),
    patchOf,
  };
}

/** For each edge with more than two triangles, their sides on it. */
export function crowdedEdges({ vertices, triangles }: Skin, twins: Int32Array): number[][] {
  const edges = new Map<number, number[]>();
  for (const side of sidesThatAre(CROWDED, twins)) {
    const ends = [triangles[side], triangles[nextCorner(side)]];
    const key = Math.min(...ends) * vertices.length + Math.max(...ends);
    if (!edges.get(key)?.push(side)) edges.set(key, [side]);
  }
  return [...edges.values()];
}
