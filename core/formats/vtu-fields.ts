import type { Field } from "../physics/field.ts";
import { determinantAt, evaluatePatch, evaluateScalar } from "../splines/evaluate.ts";
import { mapTriple, type Patch, type ScalarSpline, type Triple } from "../splines/model.ts";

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
export interface PointField {
  name: string;
  components: 1 | 3;
  type: "Float32" | "Float64";
  sample(block: NodeBlock): ArrayLike<number>;
}

/** Below this share of its mean, the Jacobian counts as vanished, and the flux is taken from just inside. */
const VANISHED = 1e-5;

/** The block with each node moved into its cell, by `share` of the way to the next node. */
function inset(block: NodeBlock, share: number): NodeBlock {
  const grid = mapTriple(block.grid, (line, axis) => line.map((t, node) => t + share * block.inward[axis][node]));
  return { ...block, grid, ...evaluatePatch(block.patch, grid) };
}

function sampleField(field: Field, block: NodeBlock): Float64Array {
  const values = new Float64Array(block.points.length / 3);
  if (field.constant !== undefined) return values.fill(field.constant);
  // A field that jumps at a cell's face must be seen from the cell's own side.
  const { points } = field.smooth ? block : inset(block, 1e-6);
  const [x, y, z] = [0, 1, 2].map((c) => values.map((_, node) => points[3 * node + c]));
  field.evaluate({ x, y, z }, values);
  return values;
}

/** -k J⁻ᵀ times the parametric gradient. NaN where the determinant is no larger than `least`. */
function fluxOn(block: NodeBlock, gradients: Float64Array, conductivity: Field, least: number): Float64Array {
  const k = sampleField(conductivity, block);
  const j = block.jacobians;
  const flux = new Float64Array(gradients.length);
  for (let node = 0; node < k.length; node++) {
    const at = 9 * node;
    const volume = determinantAt(j, node);
    const scale = Math.abs(volume) > least ? -k[node] / volume : Number.NaN;
    for (let c = 0; c < 3; c++) {
      const a = at + (c === 2 ? 0 : c + 1);
      const b = at + (c === 0 ? 2 : c - 1);
      flux[3 * node + c] =
        scale *
        (gradients[3 * node] * (j[a + 3] * j[b + 6] - j[b + 3] * j[a + 6]) +
          gradients[3 * node + 1] * (j[a + 6] * j[b] - j[b + 6] * j[a]) +
          gradients[3 * node + 2] * (j[a] * j[b + 3] - j[b] * j[a + 3]));
    }
  }
  return flux;
}

/** Temperature and heat flux, from one spline and one conductivity a patch. */
export function heatFields(temperature: ScalarSpline[], conductivity: Field[]): PointField[] {
  // Both fields need the same evaluation.
  let last: { block: NodeBlock; values: Float64Array; gradients: Float64Array } | undefined;
  const evaluate = (block: NodeBlock): { values: Float64Array; gradients: Float64Array } => {
    if (last?.block !== block) last = { block, ...evaluateScalar(temperature[block.index], block.grid) };
    return last;
  };
  const fluxAt = (block: NodeBlock, least: number): Float64Array =>
    fluxOn(block, evaluate(block).gradients, conductivity[block.index], least);
  const sampleFlux = (block: NodeBlock): Float64Array => {
    const flux = fluxAt(block, VANISHED * Math.abs(block.meanDeterminant));
    let inside: Float64Array | undefined;
    for (let index = 0; index < flux.length; index++) {
      if (Number.isFinite(flux[index])) continue;
      inside ??= fluxAt(inset(block, 0.25), 0);
      flux[index] = Number.isFinite(inside[index]) ? inside[index] : 0;
    }
    return flux;
  };
  return [
    { name: "temperature", components: 1, type: "Float64", sample: (block) => evaluate(block).values },
    { name: "heatFlux", components: 3, type: "Float32", sample: sampleFlux },
  ];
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
