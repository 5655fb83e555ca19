import type { Field } from "../../../base/field.ts";
import type { Machine } from "../../../numerics/kernels/linear-map.ts";
import { sampleField } from "../assembly/integrands.ts";
import type { ShapeSamples } from "../assembly/sampling.ts";

export interface SlopedField {
  values: Float64Array;
  /** By x, y and z. Absent where the field is constant. */
  slopes?: Float64Array;
}

/**
 * A field and its gradient, by forward differences over `step`. At the edge of a field's domain, as with sqrt(1 - x)
 * at x = 1, the gradient counts as zero.
 */
export function sampleSloped(machine: Machine, field: Field, samples: ShapeSamples, step: number): SlopedField {
  const values = sampleField(machine, field, samples);
  if (field.constant !== undefined) return { values };
  const { count } = samples;
  const points = samples.points();
  const [slopes, moved] = [machine.scratch.take(3 * count), machine.scratch.take(count)];
  (["x", "y", "z"] as const).forEach((axis, index) => {
    const [from, out] = [points[axis], slopes.subarray(index * count, (index + 1) * count)];
    for (let at = 0; at < count; at++) moved[at] = from[at] + step;
    field.evaluate({ ...points, [axis]: moved }, out);
    for (let at = 0; at < count; at++) {
      const slope = (out[at] - values[at]) / (moved[at] - from[at]);
      out[at] = Number.isFinite(slope) ? slope : 0;
    }
  });
  return { values, slopes };
}

/** Adds each sample's factor times the field's gradient to the last three arrays of `derivatives`. */
export function addDrift(derivatives: Float64Array, { slopes }: SlopedField, factors: Float64Array): void {
  const count = factors.length;
  for (let start = 0; slopes && start < 3 * count; start += count) {
    for (let at = 0; at < count; at++) derivatives[9 * count + start + at] += factors[at] * slopes[start + at];
  }
}
