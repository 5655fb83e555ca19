import { cosine, cross, minus, norm, type Vector } from "../../../core/geometry/primitives/vector.ts";

export const CREASE = Math.PI / 5;
const FACES = ["0321", "4567", "0154", "1265", "2376", "3047"].map((digits) => [...digits].map(Number));

/** For each node, the first that has its place. */
function firstCopies(vertices: Float32Array): Int32Array {
  const firsts = new Map<string, number>();
  return new Int32Array(vertices.length / 4).map((_, node) => {
    const key = `${vertices[4 * node]} ${vertices[4 * node + 1]} ${vertices[4 * node + 2]}`;
    if (!firsts.has(key)) firsts.set(key, node);
    return firsts.get(key) as number;
  });
}

/** Pairs of nodes: the sides at which the surface folds and, with `open`, those that only one triangle has. */
export function creasesOf(vertices: Float32Array, triangles: Int32Array, open: boolean): number[] {
  const firsts = firstCopies(vertices);
  const point = (node: number): Vector => [vertices[4 * node], vertices[4 * node + 1], vertices[4 * node + 2]];
  const waiting = new Map<number, { ends: number[]; normal: Vector }>();
  const creases: number[] = [];
  for (let start = 0; start < triangles.length; start += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => point(triangles[start + corner]));
    const normal = cross(minus(b, a), minus(c, a));
    if (norm(normal) === 0) continue;
    // Rounding turns the normal of a sliver anywhere.
    const sliver = norm(normal) < 0.1 * (norm(minus(b, a)) + norm(minus(c, a)));
    for (let corner = 0; corner < 3; corner++) {
      const ends = [triangles[start + corner], triangles[start + ((corner + 1) % 3)]];
      const [from, to] = ends.map((node) => firsts[node]);
      const key = Math.min(from, to) * firsts.length + Math.max(from, to);
      const other = waiting.get(key);
      if (!other) waiting.set(key, { ends, normal: sliver ? [0, 0, 0] : normal });
      else waiting.delete(key);
      if (other && !sliver && Math.abs(cosine(normal, other.normal)) < Math.cos(CREASE)) creases.push(...ends);
    }
  }
  return open ? creases.concat([...waiting.values()].flatMap(({ ends }) => ends)) : creases;
}

/** The faces that only one hexahedron has, as triangles. */
export function hullOf(vertices: Float32Array, hexahedra: Int32Array): number[] {
  const firsts = firstCopies(vertices);
  const single = new Map<string, number[]>();
  for (let start = 0; start < hexahedra.length; start += 8) {
    for (const face of FACES) {
      const [a, b, c, d] = face.map((corner) => hexahedra[start + corner]);
      const key = `${[a, b, c, d].map((node) => firsts[node]).sort()}`;
      if (!single.delete(key)) single.set(key, [a, b, c, a, c, d]);
    }
  }
  return [...single.values()].flat();
}

/** Pairs of nodes: the twelve edges of each hexahedron. */
export function edgesOf(hexahedra: Int32Array): Int32Array {
  const ends = [..."011223304556677404152637"].map(Number);
  return new Int32Array(3 * hexahedra.length).map((_, at) => hexahedra[8 * Math.floor(at / 24) + ends[at % 24]]);
}
