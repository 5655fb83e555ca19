import { boundingBox, centreOf, diagonalOf } from "../primitives/box.ts";
import { cross, dot, formatVector, minus, norm, type Vector, vectorAt } from "../primitives/vector.ts";

/** Triangles in any state of repair, each with a tag that its pieces inherit. */
export interface Skin {
  vertices: Float64Array;
  triangles: Int32Array;
  tags: Int32Array;
}

type Triangles = Omit<Skin, "tags">;

export const cornerAt = ({ vertices, triangles }: Triangles, corner: number): Vector =>
  vectorAt(vertices, triangles[corner]);

export const cornersOf = (skin: Triangles, triangle: number): Vector[] => [
  cornerAt(skin, 3 * triangle),
  cornerAt(skin, 3 * triangle + 1),
  cornerAt(skin, 3 * triangle + 2),
];

export const triangleOf = (corner: number): number => (corner / 3) | 0;

/** Twice as long as the triangle's area. */
export function normalOf(skin: Triangles, triangle: number): Vector {
  const first = cornerAt(skin, 3 * triangle);
  return cross(minus(cornerAt(skin, 3 * triangle + 1), first), minus(cornerAt(skin, 3 * triangle + 2), first));
}

export const areaAt = (skin: Triangles, triangle: number): number => norm(normalOf(skin, triangle)) / 2;

export function areaOf(skin: Triangles): number {
  let area = 0;
  for (let triangle = 0; 3 * triangle < skin.triangles.length; triangle++) area += areaAt(skin, triangle);
  return area;
}

/** Negative where the triangles face inward. */
export function enclosedVolume(skin: Triangles): number {
  let volume = 0;
  for (let triangle = 0; 3 * triangle < skin.triangles.length; triangle++) {
    volume += dot(normalOf(skin, triangle), minus(cornerAt(skin, 3 * triangle), cornerAt(skin, 0)));
  }
  return volume / 6;
}

export const sizeOf = ({ vertices }: Triangles): number => diagonalOf(boundingBox(vertices));
export const placeOf = ({ vertices }: Triangles): string => formatVector(centreOf(boundingBox(vertices)));

/** How often the triangles wrap round the point: 1 inside a shell that faces outward, and 0 outside. */
export function windingNumber(skin: Triangles, point: Vector): number {
  let angle = 0;
  for (let at = 0; at < skin.triangles.length; at += 3) {
    const [a, b, c] = [at, at + 1, at + 2].map((corner) => minus(cornerAt(skin, corner), point));
    const [p, q, r] = [norm(a), norm(b), norm(c)];
    angle += Math.atan2(dot(a, cross(b, c)), p * q * r + r * dot(a, b) + p * dot(b, c) + q * dot(c, a));
  }
  return angle / (2 * Math.PI);
}

/** The triangles that pass the test, over the same vertices. */
export function keepTriangles(skin: Skin, passes: (triangle: number) => boolean): Skin {
  const triangles = new Int32Array(skin.triangles.length);
  const tags = new Int32Array(skin.tags.length);
  let count = 0;
  for (let triangle = 0; triangle < tags.length; triangle++) {
    if (!passes(triangle)) continue;
    for (let corner = 0; corner < 3; corner++) triangles[3 * count + corner] = skin.triangles[3 * triangle + corner];
    tags[count++] = skin.tags[triangle];
  }
  return { vertices: skin.vertices, triangles: triangles.subarray(0, 3 * count), tags: tags.subarray(0, count) };
}

export function turnedOver(skin: Skin): Skin {
  const { triangles } = skin;
  return { ...skin, triangles: triangles.map((_, corner) => triangles[corner + [0, 1, -1][corner % 3]]) };
}

export function joinSkins(skins: Skin[]): Skin {
  if (skins.length === 1) return skins[0];
  const total = (key: keyof Skin): number => skins.reduce((sum, skin) => sum + skin[key].length, 0);
  const vertices = new Float64Array(total("vertices"));
  const triangles = new Int32Array(total("triangles"));
  const tags = new Int32Array(total("tags"));
  let [vertex, triangle] = [0, 0];
  for (const skin of skins) {
    const shifted = skin.triangles.map((corner) => corner + vertex);
    vertices.set(skin.vertices, 3 * vertex);
    triangles.set(shifted, 3 * triangle);
    tags.set(skin.tags, triangle);
    vertex += skin.vertices.length / 3;
    triangle += skin.tags.length;
  }
  return { vertices, triangles, tags };
}
