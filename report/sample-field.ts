import { mapTriple } from "../core/base/triple.ts";
import type { Solution } from "../core/formats/splines/solution.ts";
import { evaluatePatch, evaluateScalar } from "../core/geometry/splines/evaluate.ts";
import { faceOf, SIDES } from "../core/geometry/splines/model.ts";
import { NODE_STEPS, type Range, type SampledField } from "./data.ts";
import { sampleGrids } from "./sample-grid.ts";

/** Writes every `stride`th of the `values` to one channel of the nodes, in steps over their range. */
function packChannel(nodes: DataView, channel: number, values: Float64Array, start: number, stride: number): Range {
  let low = Infinity;
  let high = -Infinity;
  for (let at = start; at < values.length; at += stride) {
    low = Math.min(low, values[at]);
    high = Math.max(high, values[at]);
  }
  const scale = high > low ? NODE_STEPS / (high - low) : 0;
  for (let at = start, byte = 2 * channel; at < values.length; at += stride, byte += 8) {
    nodes.setUint16(byte, Math.round((values[at] - low) * scale), true);
  }
  return [low, high];
}

/** The shape and the value at about `budget` nodes. */
export function sampleField(solution: Solution, budget: number): SampledField {
  const { model, field } = solution;
  const grids = sampleGrids(solution, budget);
  const count = grids.reduce((sum, [u, v, w]) => sum + u.length * v.length * w.length, 0);
  const points = new Float64Array(3 * count);
  const levels = new Float64Array(count);
  let node = 0;
  grids.forEach((grid, patch) => {
    const { values } = evaluateScalar(field[patch], grid);
    levels.set(values, node);
    points.set(evaluatePatch(model.patches[patch], grid).points, 3 * node);
    node += values.length;
  });
  const nodes = new DataView(new ArrayBuffer(8 * count));
  const ranges = [0, 1, 2].map((axis) => packChannel(nodes, axis, points, axis, 3));
  ranges.push(packChannel(nodes, 3, levels, 0, 1));
  const inner = new Set(model.declaredInterfaces?.flat());
  const patches = grids.map((grid, patch) => ({
    counts: mapTriple(grid, (line) => line.length),
    outside: [...SIDES.keys()].filter((side) => !inner.has(faceOf(patch, side))),
  }));
  return { patches, ranges, nodes: Buffer.from(nodes.buffer).toString("base64") };
}
