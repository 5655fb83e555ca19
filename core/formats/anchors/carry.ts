import { createHash } from "node:crypto";
import { InputError } from "../../base/errors.ts";
import { mapTriple, type Triple } from "../../base/triple.ts";
import { boundingBox, diagonalOf } from "../../geometry/primitives/box.ts";
import { formatVector, plus, scaled, type Vector, vectorAt } from "../../geometry/primitives/vector.ts";
import { TriangleTree } from "../../geometry/surfaces/triangle-tree.ts";
import type { Anchors } from "../../geometry/surfaces/types.ts";
import type { Polygons } from "../surfaces/polygons.ts";
import { readPolygons } from "../surfaces/read-polygons.ts";
import { triangulate } from "../surfaces/triangulate.ts";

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

export function pinAnchors(anchors: Anchors, faces: FaceList): Pins {
  const triangles = triangulate(faces);
  const tree = new TriangleTree({ vertices: faces.vertices, triangles });
  const reach = FARTHEST * diagonalOf(boundingBox(faces.vertices));
  const pins: Pins = new Map();
  for (const [node, point] of anchors) {
    const { triangle, s, t, squared } = tree.closest(point, 0);
    if (!(squared <= reach ** 2)) {
      const cause = `the anchor of node ${node + 1}, at ${formatVector(point)}, is more than ${100 * FARTHEST}% of the diagonal from its own surface`;
      throw new InputError(`${cause}. Move it onto the surface`);
    }
    const weights: Triple<number> = [1 - s - t, s, t];
    pins.set(node, { corners: mapTriple(weights, (_, corner) => triangles[3 * triangle + corner]), weights });
  }
  return pins;
}

const placePin = ({ corners, weights }: Pin, vertices: Float64Array): Vector =>
  corners.map((vertex, corner) => scaled(vectorAt(vertices, vertex), weights[corner])).reduce(plus);

export const placePins = (pins: Pins, { vertices }: FaceList): Anchors =>
  new Map([...pins].map(([node, pin]) => [node, placePin(pin, vertices)]));
