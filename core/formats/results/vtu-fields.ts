import type { Field } from "../../base/field.ts";
import { memoized } from "../../base/memoized.ts";
import { mapTriple, type Triple } from "../../base/triple.ts";
import { evaluatePatch, evaluateScalar } from "../../geometry/splines/evaluate.ts";
import type { Patch, ScalarSpline } from "../../geometry/splines/model.ts";
import type { NodeValues, OutputField } from "./output-field.ts";

/** Some layers of the nodes of one patch, with the geometry there. */
export interface NodeBlock {
  index: number;
  patch: Patch;
  grid: Triple<Float64Array>;
  /** For each parameter of `grid`, the step to a neighbouring node of the same cell. */
  inward: Triple<Float64Array>;
  points: Float64Array;
  jacobians: Float64Array;
  /** The mean of the Jacobian's determinant over the patch. */
  meanDeterminant: number;
}

/** Point data of a .vtu file. */
export interface PointField extends Omit<OutputField, "derive"> {
  sample(block: NodeBlock): ArrayLike<number>;
}

/** Below this share of its mean, the Jacobian counts as vanished, and gradients are taken from just inside. */
const VANISHED = 1e-5;

/** The block with each node moved into its cell, by `share` of the way to the next node. */
function inset(block: NodeBlock, share: number): NodeBlock {
  const grid = mapTriple(block.grid, (line, axis) => line.map((t, node) => t + share * block.inward[axis][node]));
  return { ...block, grid, ...evaluatePatch(block.patch, grid) };
}

function sampleField(field: Field, block: NodeBlock, state?: Float64Array): Float64Array {
  const values = new Float64Array(block.points.length / 3);
  if (field.constant !== undefined) return values.fill(field.constant);
  // A field that jumps at a cell's face must be seen from the cell's own side.
  const { points } = field.smooth ? block : inset(block, 1e-6);
  const [x, y, z] = [0, 1, 2].map((c) => values.map((_, node) => points[3 * node + c]));
  field.evaluate({ x, y, z, state }, values);
  return values;
}

/** Turns parametric gradients into J⁻ᵀ times them. Returns false if some are NaN, for a determinant of at most `least`. */
function toSpatial({ jacobians: j }: NodeBlock, gradients: Float64Array, least: number): boolean {
  let finite = true;
  for (let out = 0, at = 0; out < gradients.length; out += 3, at += 9) {
    const ux = j[at + 4] * j[at + 8] - j[at + 5] * j[at + 7];
    const uy = j[at + 5] * j[at + 6] - j[at + 3] * j[at + 8];
    const uz = j[at + 3] * j[at + 7] - j[at + 4] * j[at + 6];
    const volume = j[at] * ux + j[at + 1] * uy + j[at + 2] * uz;
    const scale = Math.abs(volume) > least ? 1 / volume : Number.NaN;
    const u = scale * gradients[out];
    const v = scale * gradients[out + 1];
    const w = scale * gradients[out + 2];
    // v (∂w × ∂u) + w (∂u × ∂v) is ∂u × (w ∂v - v ∂w).
    const x = w * j[at + 3] - v * j[at + 6];
    const y = w * j[at + 4] - v * j[at + 7];
    const z = w * j[at + 5] - v * j[at + 8];
    gradients[out] = u * ux + j[at + 1] * z - j[at + 2] * y;
    gradients[out + 1] = u * uy + j[at + 2] * x - j[at] * z;
    gradients[out + 2] = u * uz + j[at] * y - j[at + 1] * x;
    finite &&= Number.isFinite(u + v + w);
  }
  return finite;
}

/** Uses up the parametric `slopes`. Where the Jacobian vanishes, they are taken from just inside. */
function finiteGradients(block: NodeBlock, spline: ScalarSpline, slopes: Float64Array): Float64Array {
  if (toSpatial(block, slopes, VANISHED * Math.abs(block.meanDeterminant))) return slopes;
  const moved = inset(block, 0.25);
  const inside = evaluateScalar(spline, moved.grid).gradients;
  toSpatial(moved, inside, 0);
  return slopes.map((slope, at) => (Number.isFinite(slope) ? slope : Number.isFinite(inside[at]) ? inside[at] : 0));
}

function nodeValues(block: NodeBlock, solved: Record<string, ScalarSpline[]>): NodeValues {
  const sample = memoized((name: string) => evaluateScalar(solved[name][block.index], block.grid));
  return {
    body: block.index,
    values: (name) => sample(name).values,
    gradients: memoized((name: string) => finiteGradients(block, solved[name][block.index], sample(name).gradients)),
    evaluate: (field, state) => sampleField(field, block, state),
  };
}

/** The outputs that follow from solved fields, which have one spline a patch. */
export function derivedFields(outputs: OutputField[], solved: Record<string, ScalarSpline[]>): PointField[] {
  // The fields of a block share their evaluations.
  let last: { block: NodeBlock; nodes: NodeValues } | undefined;
  return outputs.map(({ derive, ...layout }) => ({
    ...layout,
    sample(block): ArrayLike<number> {
      if (last?.block !== block) last = { block, nodes: nodeValues(block, solved) };
      return derive(last.nodes);
    },
  }));
}

/** A vector field in the geometry's own basis: for each patch, x, y and z at each control point. */
export function controlPointField(name: string, vectors: Float64Array[]): PointField {
  return {
    name,
    components: 3,
    type: "Float64",
    sample: ({ index, patch, grid }) => evaluatePatch({ ...patch, points: vectors[index] }, grid).points,
  };
}
