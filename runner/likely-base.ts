import type { Box } from "../core/geometry/primitives/box.ts";
import { dot, formatNumber, vectorAt } from "../core/geometry/primitives/vector.ts";
import type { Boundary } from "../report/setup/boundary.ts";
import { type Flat, flatSelector, flatsOf } from "../report/setup/flats.ts";

/** A part is usually modelled standing on its base, so the underside wins over a side up to this many times as large. */
const UNDERSIDE = [1, 2, 5];
/** Where parts share no flat to stand on, this share of their height is taken. */
const SLICE = 0.05;

export interface Outline extends Box {
  area: number;
  /** The flats on which it could stand, each with the side that it is on: 1 where the part lies along its normal. */
  feet: (Flat & { side: number })[];
}

export function feetOf(boundary: Boundary): Outline["feet"] {
  return flatsOf(boundary)
    .slice(0, 60)
    .flatMap((flat) => {
      let [below, above] = [false, false];
      for (let vertex = 0; 3 * vertex < boundary.vertices.length && !(below && above); vertex++) {
        const height = dot(flat.normal, vectorAt(boundary.vertices, vertex)) - flat.offset;
        below ||= height < -flat.tolerance;
        above ||= height > flat.tolerance;
      }
      return below && above ? [] : { ...flat, triangles: [], side: above ? 1 : -1 };
    });
}

/** A selector that takes what every part seems to stand on, and words for it. */
export function likelyBase(parts: Outline[], planar: boolean): { selector: string; words: string } {
  const same = (a: Flat, b: Flat): boolean =>
    dot(a.normal, b.normal) > 1 - 1e-6 && Math.abs(a.offset - b.offset) < a.tolerance / 4;
  const shared = parts[0].feet.filter((foot) => parts.every(({ feet }) => feet.some((other) => same(foot, other))));
  const merit = ({ area, normal, side }: Outline["feet"][number]): number =>
    area * (side > 0 ? (UNDERSIDE[normal.indexOf(1)] ?? 1) : 0.9);
  const [best] = shared.sort((a, b) => merit(b) - merit(a));
  if (best) return { selector: flatSelector(best), words: "a flat side on which every part can stand" };
  const up = planar ? 1 : 2;
  const height = Math.max(...parts.map(({ low, high }) => low[up] + SLICE * (high[up] - low[up])));
  const size = Math.min(...parts.map(({ low, high }) => high[up] - low[up]));
  const step = 10 ** Math.floor(Math.log10((SLICE * size) / 2));
  const selector = `{ region: "${"xyz"[up]} < ${formatNumber(Math.ceil(height / step) * step, 12)}" }`;
  return { selector, words: "the lowest slice, since the parts share no flat side" };
}
