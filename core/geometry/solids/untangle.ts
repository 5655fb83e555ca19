import { cross, distance, dot, minus, norm, type Vector } from "../primitives/vector.ts";
import { nextCorner, OPEN, pairSides } from "../surfaces/edges.ts";
import { TripleIndex } from "../surfaces/triple-index.ts";
import { crowdedEdges, findPatches } from "./patches.ts";
import { cornerAt, keepTriangles, type Skin, triangleOf } from "./skin.ts";

/** In radians. Of two faces that lie on each other, each counts as this much nearer to its own inside. */
const LEAN = 1e-4;

/** Triangles that bound nothing and were left out. */
export interface Sheet {
  area: number;
  place: Vector;
}

/** Keeps the first of the triangles on the same three vertices. `doubled` marks those that had a copy. */
function dropRepeated(skin: Skin): { skin: Skin; doubled: Uint8Array } {
  const seen = new TripleIndex(skin.tags.length);
  const doubled = new Uint8Array(skin.tags.length);
  const isFirst = (triangle: number): boolean => {
    const [i, j, k] = [
      skin.triangles[3 * triangle],
      skin.triangles[3 * triangle + 1],
      skin.triangles[3 * triangle + 2],
    ];
    const count = seen.size;
    const first = seen.add(Math.min(i, j, k), Math.max(i, j, k), i + j + k);
    if (first < count) doubled[first] = 1;
    return first === count;
  };
  return { skin: keepTriangles(skin, isFirst), doubled };
}

/**
 * Drops repeated triangles, inner walls and loose flaps. Every edge of a solid has an even number of faces, so a patch
 * goes if that evens out most of its border. A wall that the file gives twice is where two parts meet, and goes first
 * and unreported.
 */
export function dropWalls(raw: Skin): { skin: Skin; twins: Int32Array; walls: Sheet[] } {
  const { skin, doubled } = dropRepeated(raw);
  const twins = pairSides(skin.triangles);
  const edges = crowdedEdges(skin, twins);
  if (edges.length === 0) return { skin, twins, walls: [] };
  const { patchOf, areas } = findPatches(skin, twins);
  const lengthOf = (side: number): number => distance(cornerAt(skin, side), cornerAt(skin, nextCorner(side)));
  const patches = areas.map((area, index) => ({ index, area, single: 0, open: 0, edges: new Set<number[]>() }));
  const owner = (side: number): (typeof patches)[number] => patches[patchOf[triangleOf(side)]];
  for (const sides of edges) for (const side of sides) owner(side).edges.add(sides);
  twins.forEach((twin, side) => {
    if (twin === OPEN) owner(side).open += lengthOf(side);
    if (!doubled[triangleOf(side)]) owner(side).single = 1;
  });
  const dropped = new Uint8Array(areas.length);
  const walls: Sheet[] = [];
  for (const patch of [...patches].sort((a, b) => a.single - b.single || a.area - b.area)) {
    let [evened, spoilt] = [0, 0];
    let place: Vector | undefined;
    for (const sides of patch.edges) {
      const left = sides.filter((side) => !dropped[owner(side).index]);
      if (left.filter((side) => owner(side) === patch).length % 2 === 0) continue;
      if (left.length % 2 === 0) spoilt += lengthOf(sides[0]);
      else evened += lengthOf(sides[0]);
      // The part itself has holes and odd edges too, but nothing larger to hang from.
      const hangs = left.some((side) => owner(side) !== patch && (!patch.single || owner(side).area >= patch.area));
      if (left.length % 2 === 1 && hangs) place = cornerAt(skin, sides[0]);
    }
    if (!place || evened + patch.open <= spoilt) continue;
    dropped[patch.index] = 1;
    if (patch.single) walls.push({ area: patch.area, place });
  }
  const kept = keepTriangles(skin, (triangle) => !dropped[patchOf[triangle]]);
  return { skin: kept, twins: pairSides(kept.triangles), walls };
}

/** Pairs each face on an edge with the next one behind it, so that solids which touch along the edge are parted. */
function pairRoundEdge(skin: Skin, sides: number[], signs: Int8Array): [number, number][] {
  const origin = cornerAt(skin, sides[0]);
  const axis = minus(cornerAt(skin, nextCorner(sides[0])), origin);
  const wing = (side: number): Vector => cross(axis, minus(cornerAt(skin, nextCorner(nextCorner(side))), origin));
  const first = wing(sides[0]);
  const faces = sides
    .map((side) => {
      // A face that runs along the axis looks towards greater angles.
      const way = (skin.triangles[side] === skin.triangles[sides[0]] ? 1 : -1) * signs[triangleOf(side)];
      const angle = Math.atan2(dot(cross(first, wing(side)), axis) / norm(axis), dot(first, wing(side)));
      return { side, way, angle: (angle - way * LEAN + 4 * Math.PI) % (2 * Math.PI) };
    })
    .sort((a, b) => a.angle - b.angle);
  const pairs: [number, number][] = [];
  while (faces.length > 1) {
    const at = faces.findIndex(({ way }, index) => way < 0 && faces[(index + 1) % faces.length].way > 0);
    const [back] = faces.splice(Math.max(0, at), 1);
    const [front] = faces.splice(Math.max(0, at) % faces.length, 1);
    pairs.push([back.side, front.side]);
  }
  return pairs;
}

/** Gives every side on a crowded edge one twin, or none. A patch that meets an edge twice is continued through it. */
export function pairCrowdedSides(skin: Skin, twins: Int32Array): void {
  const edges = crowdedEdges(skin, twins);
  if (edges.length === 0) return;
  const { patchOf, signs } = findPatches(skin, twins);
  const pair = ([first, second]: number[]): void => {
    twins[first] = second;
    twins[second] = first;
  };
  for (const sides of edges) {
    const byPatch = new Map<number, number[]>();
    for (const side of sides) {
      twins[side] = OPEN;
      const patch = patchOf[triangleOf(side)];
      if (!byPatch.get(patch)?.push(side)) byPatch.set(patch, [side]);
    }
    const runsFrom = (side: number): number => skin.triangles[signs[triangleOf(side)] > 0 ? side : nextCorner(side)];
    for (const own of byPatch.values()) if (own.length === 2 && runsFrom(own[0]) !== runsFrom(own[1])) pair(own);
    const rest = sides.filter((side) => twins[side] === OPEN);
    if (rest.length > 1) pairRoundEdge(skin, rest, signs).forEach(pair);
  }
}
