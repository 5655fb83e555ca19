import type { Vector } from "../../../geometry/primitives/vector.ts";
import type { Polygons } from "./polygons.ts";
import { groupByPiece } from "./sheets.ts";

export interface Box {
  low: Vector;
  high: Vector;
  size: Vector;
}

/** A connected piece of material in a cell. Its measures are those in the unit cube. */
export interface Outline {
  polygons: number[];
  volume: number;
  /** A bit for each side of the cell, low x first: whether the piece reaches it, and whether it covers most of it. */
  reaches: number;
  fills: number;
}

interface Sums {
  polygons: number[];
  area: number;
  /** ∫ n and ∫ x n along each axis. */
  flux: Vector;
  moment: Vector;
  /** The volume, but for a whole number. */
  fraction: number;
  reaches: number;
}

/** A volume this near a whole number may be a sliver or the whole cell. */
const DOUBTFUL = 1e-5;
/** A piece with less volume and area than these carries nothing. */
const LEAST_VOLUME = 1e-10;
const LEAST_AREA = 1e-7;

export const pointIn = ({ low, size }: Box, x: number, y: number, z: number): Vector => [
  low[0] + x * size[0],
  low[1] + y * size[1],
  low[2] + z * size[2],
];

/** Near the middle, but on no plane of symmetry. */
export const hubOf = (box: Box): Vector => pointIn(box, 0.5137, 0.4721, 0.5309);

const sidesAt = (x: number, y: number, z: number): number =>
  (x === 0 ? 1 : x === 1 ? 2 : 0) | (y === 0 ? 4 : y === 1 ? 8 : 0) | (z === 0 ? 16 : z === 1 ? 32 : 0);

/** By the divergence theorem along x. What lies on the side x = 1 follows from the edges in it, in the same way. */
function sumUp({ xyz, starts }: Polygons, polygons: number[], { low, size }: Box): Sums {
  const flux: Vector = [0, 0, 0];
  const moment: Vector = [0, 0, 0];
  let [area, lid, reaches] = [0, 0, 0];
  for (const polygon of polygons) {
    const end = starts[polygon + 1];
    const x0 = (xyz[end - 3] - low[0]) / size[0];
    const y0 = (xyz[end - 2] - low[1]) / size[1];
    const z0 = (xyz[end - 1] - low[2]) / size[2];
    let x1 = x0;
    let y1 = y0;
    let z1 = z0;
    for (let at = starts[polygon]; at < end; at += 3) {
      const x2 = (xyz[at] - low[0]) / size[0];
      const y2 = (xyz[at + 1] - low[1]) / size[1];
      const z2 = (xyz[at + 2] - low[2]) / size[2];
      const nx = ((y1 - y0) * (z2 - z0) - (z1 - z0) * (y2 - y0)) / 2;
      const ny = ((z1 - z0) * (x2 - x0) - (x1 - x0) * (z2 - z0)) / 2;
      const nz = ((x1 - x0) * (y2 - y0) - (y1 - y0) * (x2 - x0)) / 2;
      area += Math.abs(nx) + Math.abs(ny) + Math.abs(nz);
      flux[0] += nx;
      flux[1] += ny;
      flux[2] += nz;
      moment[0] += (nx * (x0 + x1 + x2)) / 3;
      moment[1] += (ny * (y0 + y1 + y2)) / 3;
      moment[2] += (nz * (z0 + z1 + z2)) / 3;
      reaches |= sidesAt(x1, y1, z1) & sidesAt(x2, y2, z2);
      if (x1 === 1 && x2 === 1) lid += (y2 === 1 ? z2 : 0) - (y1 === 1 ? z1 : 0) - ((y1 + y2) * (z2 - z1)) / 2;
      x1 = x2;
      y1 = y2;
      z1 = z2;
    }
  }
  const volume = moment[0] + lid;
  return { polygons, area, flux, moment, fraction: volume - Math.round(volume), reaches };
}

/** How much of each side of the cell a piece covers. */
const sidesOf = ({ flux, moment }: Sums, volume: number): number[] =>
  [0, 1, 2, 3, 4, 5].map((side) => volume - moment[side >> 1] + (side & 1 ? 0 : flux[side >> 1]));

const doubtful = ({ fraction }: Sums): boolean => Math.abs(fraction) < DOUBTFUL;
const volumeOf = (sums: Sums): number => (doubtful(sums) || sums.fraction > 0 ? sums.fraction : 1 + sums.fraction);

function outlineOf(sums: Sums, volume: number): Outline {
  const fills = sidesOf(sums, volume).reduce((bits, share, side) => (share > 0.501 ? bits | (1 << side) : bits), 0);
  return { polygons: sums.polygons, volume, reaches: sums.reaches | fills, fills };
}

/** The pieces of a cell, from the polygons in it. `inside` tells whether a point is in the material. */
export function findPieces(polygons: Polygons, box: Box, inside: (point: Vector) => boolean): Outline[] {
  const hub = hubOf(box);
  if (polygons.count === 0) return inside(hub) ? [{ polygons: [], volume: 1, reaches: 63, fills: 63 }] : [];
  let groups = groupByPiece(polygons, hub).map((group) => sumUp(polygons, group, box));
  const merged = (): Sums =>
    groups.length === 1 ? groups[0] : sumUp(polygons, [...Array(polygons.count).keys()], box);
  const possible = (sums: Sums): boolean =>
    sidesOf(sums, volumeOf(sums)).every((share) => Math.abs(share - 0.5) < 0.501);
  if (groups.length > 1 && (!groups.every(possible) || groups.reduce((sum, each) => sum + volumeOf(each), 0) > 1.001))
    groups = [merged()];
  if (groups.every(doubtful) && inside(hub)) {
    const whole = merged();
    return [outlineOf(whole, 1 + whole.fraction)];
  }
  return groups
    .filter((sums) => volumeOf(sums) > LEAST_VOLUME || sums.area > LEAST_AREA)
    .map((sums) => outlineOf(sums, volumeOf(sums)));
}
