import { cosine, distanceAt, norm } from "../../../geometry/primitives/vector.ts";
import type { Skin } from "./skin.ts";
import { areaVector, nextCorner } from "./skin.ts";

/** As a share of the size: the widest strip that counts. */
const WIDTH = 1e-3;
const LEVEL = 0.999;

export function heightOf(skin: Skin, triangle: number): number {
  const { vertices, triangles } = skin;
  let longest = 0;
  for (let side = 3 * triangle; side < 3 * triangle + 3; side++)
    longest = Math.max(longest, distanceAt(vertices, triangles[side], vertices, triangles[nextCorner(side)]));
  return (2 * norm(areaVector(skin, triangle))) / longest;
}

/**
 * Marks the thin strips that a test such as z < 0.001 cuts off the walls beside a face. They are not meant, and
 * `symmetry` would hold them along their own normals.
 */
export function findFringe(skin: Skin, conditionOf: (triangle: number) => number): Uint8Array {
  const { faceOf, across, size } = skin;
  const fringe = new Uint8Array(faceOf.length);
  const strips: number[][] = [];
  const seen = new Uint8Array(faceOf.length);
  const isThin = (triangle: number): boolean => heightOf(skin, triangle) < WIDTH * size;
  const neighbours = (triangle: number): number[] =>
    [...across.subarray(3 * triangle, 3 * triangle + 3)].filter(
      (other) => other >= 0 && cosine(areaVector(skin, triangle), areaVector(skin, other)) > LEVEL,
    );
  for (let side = 0; side < across.length; side++) {
    const first = Math.floor(side / 3);
    if (seen[first] || across[side] < 0 || faceOf[across[side]] === faceOf[first]) continue;
    if (!neighbours(first).includes(across[side])) continue;
    // All that lies level with it on its own side of the border.
    const flat = [first];
    seen[first] = 1;
    let area = 0;
    let border = 0;
    for (const triangle of flat) {
      area += norm(areaVector(skin, triangle));
      for (const other of neighbours(triangle)) {
        if (faceOf[other] !== faceOf[first]) {
          const edge = across.indexOf(other, 3 * triangle);
          border += distanceAt(skin.vertices, skin.triangles[edge], skin.vertices, skin.triangles[nextCorner(edge)]);
        } else if (!seen[other]) {
          seen[other] = 1;
          flat.push(other);
        }
      }
    }
    if (area < WIDTH * size * border && flat.every(isThin)) strips.push(flat);
  }
  // A strip that stands alone, such as a knife edge, is meant.
  const narrow = new Set(strips.flat());
  const adjoinsFace = (triangle: number): boolean =>
    across
      .subarray(3 * triangle, 3 * triangle + 3)
      .some((other) => other >= 0 && !narrow.has(other) && conditionOf(other) === conditionOf(triangle));
  for (const strip of strips) if (strip.some(adjoinsFace)) for (const triangle of strip) fringe[triangle] = 1;
  return fringe;
}
