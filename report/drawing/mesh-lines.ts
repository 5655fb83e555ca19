import { mapTriple } from "../../core/base/triple.ts";
import type { Solution } from "../../core/formats/splines/solution.ts";
import { evaluatePatch } from "../../core/geometry/splines/evaluate.ts";
import { breakpoints } from "../../core/geometry/splines/knots.ts";
import { endOf, normalAxisOf, patchOf, tangentAxesOf } from "../../core/geometry/splines/model.ts";

/** The fewest segments of a line, so that it follows a curved face. */
const SEGMENTS = 16;

/** The breaks, with points between them so that there are at least `segments` from 0 to 1. */
export function finer(breaks: number[], segments = SEGMENTS): number[] {
  const between = (from: number, to: number): number[] => {
    const parts = Math.ceil(segments * (to - from));
    return Array.from({ length: parts }, (_, part) => from + ((to - from) * part) / parts);
  };
  return [...breaks.slice(1).flatMap((to, at) => between(breaks[at], to)), 1];
}

/** The edges of the field's elements on the outer faces: x, y and z of both ends of each segment. */
export function meshLinesOf({ model, field }: Solution): Float64Array {
  const inner = new Set(model.declaredInterfaces?.flat());
  const ends: number[] = [];
  for (let face = 0; face < 6 * model.patches.length; face++) {
    if (inner.has(face)) continue;
    for (const along of tangentAxesOf(face)) {
      const grid = mapTriple(field[patchOf(face)].axes, (axis, direction) => {
        if (direction === normalAxisOf(face)) return [endOf(face)];
        return direction === along ? finer([...breakpoints(axis)]) : breakpoints(axis);
      });
      const { points } = evaluatePatch(model.patches[patchOf(face)], grid);
      const stride = [1, grid[0].length, grid[0].length * grid[1].length][along];
      for (let node = 0; 3 * node < points.length; node++) {
        if (Math.floor(node / stride + 1) % grid[along].length === 0) continue;
        for (const end of [node, node + stride]) ends.push(points[3 * end], points[3 * end + 1], points[3 * end + 2]);
      }
    }
  }
  return Float64Array.from(ends);
}
