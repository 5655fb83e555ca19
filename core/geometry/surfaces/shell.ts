import { Groups } from "../../base/disjoint-sets.ts";
import { InputError } from "../../base/errors.ts";
import { cross, dot, formatVector, minus, vectorAt } from "../primitives/vector.ts";
import { CROWDED, nextCorner, OPEN, sidesThatAre } from "./edges.ts";
import type { Surface } from "./types.ts";

const placeOf = ({ vertices, triangles }: Surface, corner: number): string =>
  formatVector(vectorAt(vertices, triangles[corner]));

function describeEdges(surface: Surface, [side]: number[]): string {
  return `the edge from ${placeOf(surface, side)} to ${placeOf(surface, nextCorner(side))}`;
}

function checkEdges(surface: Surface, twins: Int32Array): void {
  const crowded = sidesThatAre(CROWDED, twins);
  if (crowded.length > 0) {
    const cause = `the surface is not manifold: more than two faces meet at ${describeEdges(surface, crowded)}`;
    throw new InputError(`${cause}. Remove inner walls and loose flaps, and part the pieces that touch`);
  }
  const open = sidesThatAre(OPEN, twins);
  if (open.length === 0) return;
  const cause = `the surface is open: ${open.length} edges have a face on one side only`;
  throw new InputError(`${cause}, such as ${describeEdges(surface, open)}. Fill its holes`);
}

/** A corner at a vertex whose triangles form more than one fan, or -1. No side may be open or crowded. */
export function pinchedCorner({ vertices, triangles }: Surface, twins: Int32Array): number {
  const fans = new Groups(triangles.length);
  twins.forEach((twin, side) => {
    fans.merge(side, triangles[twin] === triangles[side] ? twin : nextCorner(twin));
    fans.merge(nextCorner(side), triangles[twin] === triangles[side] ? nextCorner(twin) : twin);
  });
  const fanCounts = new Uint8Array(vertices.length / 3);
  return triangles.findIndex((vertex, corner) => fans.leader(corner) === corner && ++fanCounts[vertex] > 1);
}

/** The first triangle and the size of each group of triangles that edges join, smallest first. */
export function findShells(twins: Int32Array): { first: number; size: number }[] {
  const groups = new Groups(twins.length / 3);
  for (let side = 0; side < twins.length; side++) groups.merge(Math.floor(side / 3), Math.floor(twins[side] / 3));
  const sizes = new Map<number, number>();
  for (let triangle = 0; triangle < twins.length / 3; triangle++) {
    const first = groups.leader(triangle);
    sizes.set(first, (sizes.get(first) ?? 0) + 1);
  }
  return [...sizes].map(([first, size]) => ({ first, size })).sort((a, b) => a.size - b.size);
}

/** For each triangle, 1 where it turns as the first does and -1 where it does not. */
function turns(surface: Surface, twins: Int32Array): Int8Array {
  const { triangles } = surface;
  const signs = new Int8Array(triangles.length / 3);
  signs[0] = 1;
  const queue = [0];
  for (const triangle of queue) {
    for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
      const neighbour = Math.floor(twins[side] / 3);
      const sign = triangles[twins[side]] === triangles[side] ? -signs[triangle] : signs[triangle];
      if (signs[neighbour] === -sign) {
        const cause = `the surface has no inside and outside, as a walk to ${placeOf(surface, side)} shows`;
        throw new InputError(`${cause}. It passes through itself, and must be meshed again`);
      }
      if (signs[neighbour] === 0) queue.push(neighbour);
      signs[neighbour] = sign;
    }
  }
  return signs;
}

/** The volume inside, with each triangle turned by its sign. */
function signedVolume({ vertices, triangles }: Surface, signs: Int8Array): number {
  const origin = vectorAt(vertices, triangles[0]);
  const at = (corner: number): typeof origin => minus(vectorAt(vertices, triangles[corner]), origin);
  return signs.reduce((sum, sign, t) => sum + (sign * dot(at(3 * t), cross(at(3 * t + 1), at(3 * t + 2)))) / 6, 0);
}

/** Checks that the triangles form one closed, manifold shell round more than `leastVolume`, and turns them outward. */
export function outwardShell(surface: Surface, twins: Int32Array, leastVolume: number): Surface {
  const flat = (): InputError => new InputError("the surface is flat and encloses no volume. Give the skin of a solid");
  if (twins.length === 0) throw flat();
  checkEdges(surface, twins);
  const pinched = pinchedCorner(surface, twins);
  if (pinched >= 0) {
    const cause = `the surface is not manifold: it touches itself in the single point ${placeOf(surface, pinched)}`;
    throw new InputError(`${cause}. Part it or join it there`);
  }
  const shells = findShells(twins);
  if (shells.length > 1) {
    const smallest = `The smallest has ${shells[0].size} triangles, at ${placeOf(surface, 3 * shells[0].first)}`;
    throw new InputError(`the surface has ${shells.length} separate shells. ${smallest}. Keep one, or unite them`);
  }
  const signs = turns(surface, twins);
  const volume = signedVolume(surface, signs);
  if (!(Math.abs(volume) > leastVolume)) throw flat();
  const triangles = surface.triangles.slice();
  signs.forEach((sign, triangle) => {
    if (sign * volume < 0) triangles.subarray(3 * triangle + 1, 3 * triangle + 3).reverse();
  });
  return { vertices: surface.vertices, triangles };
}
