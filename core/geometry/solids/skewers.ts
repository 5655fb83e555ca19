import { boundingBox } from "../primitives/box.ts";
import type { Vector } from "../primitives/vector.ts";
import type { Skin } from "./skin.ts";

export interface Piercing {
  point: Vector;
  enters: boolean;
}

/** Odd offsets keep the lines off the edges of regular shapes. */
const OFFSETS = [0.4713, 0.5331];

/** Runs `count` by `count` lines along an axis through the skin's box, and gives where each pierces it, in order. */
export function skewer({ vertices, triangles }: Skin, axis: number, count: number): Piercing[][] {
  const { low, high } = boundingBox(vertices);
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
  const [du, dv] = [(high[u] - low[u]) / count, (high[v] - low[v]) / count];
  // In these coordinates the lines lie at whole numbers.
  const us = new Float64Array(vertices.length / 3).map((_, at) => (vertices[3 * at + u] - low[u]) / du - OFFSETS[0]);
  const vs = us.map((_, at) => (vertices[3 * at + v] - low[v]) / dv - OFFSETS[1]);
  const lines = new Map<number, Piercing[]>();
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [triangles[at], triangles[at + 1], triangles[at + 2]];
    for (let i = Math.ceil(Math.min(us[a], us[b], us[c])); i <= Math.max(us[a], us[b], us[c]); i++) {
      for (let j = Math.ceil(Math.min(vs[a], vs[b], vs[c])); j <= Math.max(vs[a], vs[b], vs[c]); j++) {
        const p = (us[b] - i) * (vs[c] - j) - (us[c] - i) * (vs[b] - j);
        const q = (us[c] - i) * (vs[a] - j) - (us[a] - i) * (vs[c] - j);
        const r = (us[a] - i) * (vs[b] - j) - (us[b] - i) * (vs[a] - j);
        if (!(p * q > 0 && q * r > 0)) continue;
        const point: Vector = [0, 0, 0];
        point[u] = low[u] + (i + OFFSETS[0]) * du;
        point[v] = low[v] + (j + OFFSETS[1]) * dv;
        point[axis] =
          (p * vertices[3 * a + axis] + q * vertices[3 * b + axis] + r * vertices[3 * c + axis]) / (p + q + r);
        const piercing = { point, enters: p < 0 };
        if (!lines.get(i * count + j)?.push(piercing)) lines.set(i * count + j, [piercing]);
      }
    }
  }
  return [...lines.values()].map((line) => line.sort((a, b) => a.point[axis] - b.point[axis]));
}
