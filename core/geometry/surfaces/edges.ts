import { TripleIndex } from "./triple-index.ts";

/** A side of a triangle has the number of the corner where it starts. This is the corner where it ends. */
export const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);

export const OPEN = -1;
export const CROWDED = -2;

/** For each side, the other side on its edge: OPEN where there is none, and CROWDED where there are several. */
export function pairSides(triangles: Int32Array): Int32Array {
  const edges = new TripleIndex(triangles.length);
  const firstSides = new Int32Array(triangles.length);
  const twins = new Int32Array(triangles.length).fill(OPEN);
  triangles.forEach((from, side) => {
    const to = triangles[nextCorner(side)];
    const known = edges.size;
    const edge = edges.add(Math.min(from, to), Math.max(from, to), 0);
    if (edge === known) {
      firstSides[edge] = side;
      return;
    }
    const first = firstSides[edge];
    const second = twins[first];
    if (second >= 0) twins[second] = CROWDED;
    twins[first] = second === OPEN ? side : CROWDED;
    twins[side] = second === OPEN ? first : CROWDED;
  });
  return twins;
}

export function sidesThatAre(kind: typeof OPEN | typeof CROWDED, twins: Int32Array): number[] {
  const sides: number[] = [];
  for (let side = twins.indexOf(kind); side >= 0; side = twins.indexOf(kind, side + 1)) sides.push(side);
  return sides;
}
