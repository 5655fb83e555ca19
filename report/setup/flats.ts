import { boundingBox, diagonalOf } from "../../core/geometry/primitives/box.ts";
import { dot, formatNumber, norm, scaled, type Vector, vectorAt } from "../../core/geometry/primitives/vector.ts";
import { areaAt, normalOf } from "../../core/geometry/solids/skin.ts";
import type { Boundary } from "./boundary.ts";

/** Planes are tried until this many triangles have been looked at. */
const MOST_VISITS = 2e7;
const MOST_PLANES = 400;
/** A flat of one or two triangles that is smaller than this share of the surface is a facet of a curved face. */
const FACET = 0.004;

/** All of a boundary that lies in one plane. */
export interface Flat {
  /** Its largest component is positive. */
  normal: Vector;
  offset: number;
  tolerance: number;
  area: number;
  triangles: number[];
}

/** Largest first. */
export function flatsOf(boundary: Boundary): Flat[] {
  const { vertices, triangles, faceOf, faces } = boundary;
  const box = boundingBox(vertices);
  // Single precision, as in STL, rounds a coordinate by 6e-8 of its size.
  const rounding = Math.max(2e-6 * diagonalOf(box), 1e-6 * Math.max(norm(box.low), norm(box.high)));
  const tolerance = 10 ** Math.round(Math.log10(rounding));
  const areas = new Float64Array(faceOf.length).map((_, triangle) => areaAt(boundary, triangle));
  const areaOf = (some: number[]): number => some.reduce((sum, triangle) => sum + areas[triangle], 0);
  let left = [...areas.keys()]
    .filter((at) => areas[at] > 0 && faces.has(faceOf[at]))
    .sort((a, b) => areas[b] - areas[a]);
  const [total, flats] = [areaOf(left), [] as Flat[]];
  for (let planes = Math.min(MOST_PLANES, MOST_VISITS / left.length); planes > 0 && left.length > 0; planes--) {
    const raw = normalOf(boundary, left[0]);
    const largest = raw.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
    const normal = scaled(raw, Math.sign(largest) / norm(raw)).map((x) => Number(x.toFixed(7)) + 0) as Vector;
    const offset = dot(normal, vectorAt(vertices, triangles[3 * left[0]]));
    const near = (at: number): boolean =>
      Math.abs(normal[0] * vertices[at] + normal[1] * vertices[at + 1] + normal[2] * vertices[at + 2] - offset) <
      tolerance / 2;
    const [within, rest]: number[][] = [[left[0]], []];
    for (const at of left.slice(1)) {
      const lies = near(3 * triangles[3 * at]) && near(3 * triangles[3 * at + 1]) && near(3 * triangles[3 * at + 2]);
      (lies ? within : rest).push(at);
    }
    const area = areaOf(within);
    const upright = normal.includes(1);
    if (upright || area > FACET * total) flats.push({ normal, offset, tolerance, area, triangles: within });
    left = rest;
  }
  return flats.sort((a, b) => b.area - a.area);
}

/** A selector that takes the flat, on any part that has it. */
export function flatSelector({ normal, offset, tolerance }: Flat): string {
  const terms = normal.flatMap((factor, axis) =>
    factor === 0 ? [] : `${factor === 1 ? "" : `${factor}*`}${"xyz"[axis]}`,
  );
  const height = formatNumber(Math.round((10 * offset) / tolerance) * (tolerance / 10), 12);
  const sum = `${terms.join(" + ")}${height === "0" ? "" : ` - ${height}`}`
    .replaceAll("+ -", "- ")
    .replace("- -", "+ ");
  return `{ region: "abs(${sum}) < ${formatNumber(tolerance, 1)}" }`;
}
