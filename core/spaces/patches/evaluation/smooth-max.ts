import { combined, type Field, ONE, stateField } from "../../../base/field.ts";
import { totalOf } from "../../../base/total.ts";
import { overChunks } from "../../../numerics/threads/chunks.ts";
import { assembleLoads } from "../assembly/load.ts";
import type { Workspace } from "../assembly/workspace.ts";

const POWER = 16;

/** Writes ∫ integrand(field) Nᵢ, by Gauss's rule, and returns ∫ integrand(field). */
function integrate(
  workspace: Workspace,
  field: Float64Array,
  integrand: (value: number) => number,
  load: Float64Array,
): number {
  const fields = Array<Field>(workspace.layouts.length).fill(combined(stateField(field), ONE, integrand));
  assembleLoads({ ...workspace, method: "gauss" }, [fields], [load]);
  return overChunks(workspace.team, load.length, (first, count) => totalOf(load.subarray(first, first + count)));
}

/** A field's mean, plus the 16-norm of its excess over the mean. `spare` is overwritten. */
export function smoothMaxOf(
  workspace: Workspace,
  field: Float64Array,
  spare: Float64Array,
): { value: number; mean: number; volume: number } {
  const volume = integrate(workspace, field, () => 1, spare);
  const mean = workspace.vectors.dot(spare, field) / volume;
  const excess = integrate(workspace, field, (value) => Math.max(0, value - mean) ** POWER, spare);
  return { value: mean + (excess / volume) ** (1 / POWER), mean, volume };
}

/**
 * Writes the smooth maximum's slopes by the field's coefficients to `load`. Returns what a unit of new volume adds to
 * it, by the field's value there.
 */
export function smoothMaxSlopes(
  workspace: Workspace,
  field: Float64Array,
  load: Float64Array,
): (value: number) => number {
  const { value: peak, mean, volume } = smoothMaxOf(workspace, field, load);
  const norm = peak - mean;
  const share = (value: number): number => (norm > 0 ? Math.max(0, value - mean) / norm : 0);
  const direct = (value: number): number => share(value) ** (POWER - 1) / volume;
  const throughMean = (1 - integrate(workspace, field, direct, load)) / volume;
  integrate(workspace, field, (value) => direct(value) + throughMean, load);
  return (value) => throughMean * (value - mean) + (norm * (share(value) ** POWER - 1)) / (POWER * volume);
}
