import { cross, dot, minus, vectorAt } from "../../../../core/geometry/primitives/vector.ts";
import type { Surface } from "../../../../core/geometry/surfaces/types.ts";
import { cubeSkin, cubeTemplate, objText } from "../../../../examples/surfaces/cactus.ts";

export const bytesOf = (text: string) => new TextEncoder().encode(text);

/** The skin of unit cubes at `cells`, as quads. */
export const skin = (cells, cuts = 1) => cubeSkin(cubeTemplate(cells), cuts);

/** Three cubes: 16 points, 14 quads, volume 3. */
export const ell = () =>
  skin([
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
  ]);

export const halves = (quads) =>
  quads.flatMap(([a, b, c, d]) => [
    [a, b, c],
    [a, c, d],
  ]);

export const obj = (points, faces) => bytesOf(objText({ points, quads: faces }));

/** Text as it is, and [type, ...values] as binary numbers. */
export function pack(littleEndian: boolean, parts) {
  const bytes = parts.flatMap((part) => {
    if (typeof part === "string") return Buffer.from(part, "latin1");
    const [type, ...values] = part;
    return values.map((value) => {
      const view = new DataView(new ArrayBuffer(Number(/\d+/.exec(type)) / 8));
      view[`set${type}`](0, type.startsWith("Big") ? BigInt(value) : value, littleEndian);
      return new Uint8Array(view.buffer);
    });
  });
  return Buffer.concat(bytes);
}

export const binaryStl = (points, triangles, { header = "", count = triangles.length, littleEndian = true } = {}) =>
  pack(littleEndian, [
    header.padEnd(80),
    ["Uint32", count],
    ...triangles.flatMap((triangle) => [
      ["Float32", 0, 0, 0, ...triangle.flatMap((at) => points[at])],
      ["Uint16", 0],
    ]),
  ]);

/** `closed` says that every side has one partner, which runs the other way. */
export function measure({ vertices, triangles }: Surface) {
  const sides = new Set<string>();
  const figures = { volume: 0, area: 0, leastArea: Infinity };
  for (let at = 0; at < triangles.length; at += 3) {
    const corners = [...triangles.subarray(at, at + 3)];
    const [a, b, c] = corners.map((vertex) => minus(vectorAt(vertices, vertex), vectorAt(vertices, 0)));
    const area = Math.hypot(...cross(minus(b, a), minus(c, a))) / 2;
    figures.volume += dot(a, cross(b, c)) / 6;
    figures.area += area;
    figures.leastArea = Math.min(figures.leastArea, area);
    for (const side of [0, 1, 2]) sides.add(`${corners[side]} ${corners[(side + 1) % 3]}`);
  }
  const closed =
    sides.size === triangles.length && [...sides].every((side) => sides.has(side.split(" ").reverse().join(" ")));
  return { ...figures, closed, genus: 1 - (vertices.length / 3 - triangles.length / 6) / 2 };
}
