import { createHash } from "node:crypto";
import { InputError } from "../../errors.ts";
import { boundingBox, diagonalOf } from "../../geometry/box.ts";
import { formatVector, type Vector, vectorAt } from "../../geometry/vector.ts";
import { mapTriple, type Triple } from "../../splines/model.ts";
import type { Polygons } from "../formats/polygons.ts";
import { readPolygons } from "../formats/read-polygons.ts";
import { triangulate } from "../mend/triangulate.ts";
import { blend, nearestInTriangle } from "../nearest.ts";
import type { Anchors, Surface } from "../types.ts";

/** As a share of the diagonal. Carrying moves an anchor onto the surface, which must not hide one that is misplaced. */
const FARTHEST = 0.05;

/** A file's faces, with its vertices numbered as the faces first use them, which is how STL has them. */
export interface FaceList extends Polygons {
  /** Equal for files whose face lists are identical. */
  signature: string;
}

/** A point of a face, as a blend of three of its vertices. */
interface Pin {
  corners: Triple<number>;
  weights: Triple<number>;
}

/** Anchors by node, in a form that holds for every member with the same face list. */
export type Pins = Map<number, Pin>;

export function readFaceList(bytes: Uint8Array): FaceList {
  const polygons = readPolygons(bytes);
  const numbers = new Int32Array(polygons.vertices.length / 3).fill(-1);
  const coordinates: number[] = [];
  const corners = polygons.corners.map((vertex) => {
    if (numbers[vertex] < 0) numbers[vertex] = coordinates.push(...vectorAt(polygons.vertices, vertex)) / 3 - 1;
    return numbers[vertex];
  });
  const { ends } = polygons;
  const signature = createHash("sha256").update(`${ends.length}:`).update(ends).update(corners).digest("hex");
  return { vertices: new Float64Array(coordinates), corners, ends, signature };
}

/** The nearest point of the surface, if one is within `reach`. */
function pinNear(point: Vector, { vertices, triangles }: Surface, reach: number): Pin | undefined {
  let pin: Pin | undefined;
  let best = reach;
  const isAside = (at: number, axis: number): boolean => {
    const a = vertices[3 * triangles[at] + axis];
    const b = vertices[3 * triangles[at + 1] + axis];
    const c = vertices[3 * triangles[at + 2] + axis];
    return Math.min(a, b, c) > point[axis] + best || Math.max(a, b, c) < point[axis] - best;
  };
  for (let at = 0; at < triangles.length; at += 3) {
    if (isAside(at, 0) || isAside(at, 1) || isAside(at, 2)) continue;
    const corners: Triple<number> = [triangles[at], triangles[at + 1], triangles[at + 2]];
    const { weights, gap } = nearestInTriangle(point, pointsOf(corners, vertices));
    if (gap < best) [pin, best] = [{ corners, weights }, gap];
  }
  return pin;
}

const pointsOf = (corners: Triple<number>, vertices: Float64Array): Triple<Vector> =>
  mapTriple(corners, (vertex) => vectorAt(vertices, vertex));

export function pinAnchors(anchors: Anchors, faces: FaceList): Pins {
  const surface = { vertices: faces.vertices, triangles: triangulate(faces) };
  const reach = FARTHEST * diagonalOf(boundingBox(faces.vertices));
  const pins: Pins = new Map();
  for (const [node, point] of anchors) {
    const pin = pinNear(point, surface, reach);
    if (!pin) {
      const cause = `the anchor of node ${node + 1}, at ${formatVector(point)}, is more than ${100 * FARTHEST}% of the diagonal from its own surface`;
      throw new InputError(`${cause}. Move it onto the surface`);
    }
    pins.set(node, pin);
  }
  return pins;
}

export const placePins = (pins: Pins, { vertices }: FaceList): Anchors =>
  new Map([...pins].map(([node, { corners, weights }]) => [node, blend(pointsOf(corners, vertices), weights)]));
