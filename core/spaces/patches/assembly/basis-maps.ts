import { LRUCache } from "lru-cache";
import { sampleBasis } from "../../../geometry/splines/basis.ts";
import type { KnotVector } from "../../../geometry/splines/knots.ts";
import { bandedMap, type LinearMap } from "../../../numerics/kernels/linear-map.ts";

/** From coefficients to samples along one direction. */
export interface BasisMaps {
  values: LinearMap;
  slopes: LinearMap;
}

interface Kept extends BasisMaps {
  knots: Float64Array;
  points: Float64Array;
}

/** Patches and members mostly share their knots and their sample points, so a thread keeps the maps that it used last. */
const kept = new LRUCache<number, Kept>({
  maxSize: 50_000,
  sizeCalculation: (maps) => maps.points.length + maps.knots.length,
});

function hashOf(seed: number, numbers: Float64Array): number {
  let hash = seed;
  for (let at = 0; at < numbers.length; at++) hash = (Math.imul(hash, 31) + numbers[at] * 2 ** 28) | 0;
  return hash;
}

function equal(a: Float64Array, b: Float64Array): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

function buildMaps(axis: KnotVector, columns: number, points: Float64Array): BasisMaps {
  const { width, first, values, slopes } = sampleBasis(axis, points);
  const mapOf = (entries: Float64Array): LinearMap =>
    bandedMap({
      rows: first.length,
      columns,
      from: (row) => first[row],
      to: (row) => first[row] + width,
      entry: (row, column) => entries[row * width + column - first[row]],
    });
  return { values: mapOf(values), slopes: mapOf(slopes) };
}

/** `columns` counts the axis's functions and any padding. The knots tell the degree, since they are clamped. */
export function basisMapsOn(axis: KnotVector, columns: number, points: Float64Array): BasisMaps {
  const key = hashOf(hashOf(columns, axis.knots), points);
  const known = kept.get(key);
  if (known?.values.columns === columns && equal(known.knots, axis.knots) && equal(known.points, points)) return known;
  const maps = { ...buildMaps(axis, columns, points), knots: axis.knots.slice(), points: points.slice() };
  kept.set(key, maps);
  return maps;
}
