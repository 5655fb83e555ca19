import type { Result } from "../../physics/seam/problem.ts";
import type { AnyPhysics } from "../../physics/table.ts";

/** How one case's figures changed between two meshes. Plain JSON. */
export interface Trend {
  /** For each figure, its value on the coarser mesh over that on the finer. */
  ratios: Record<string, number>;
  /** Those of the physics about the two meshes. */
  warnings: string[];
}

export function trendOf(physics: AnyPhysics, coarse: Result, fine: Result): Trend {
  const finer = new Map(Object.entries(fine.figures));
  const ratios = Object.entries(coarse.figures)
    .map(([key, value]) => [key, value / finer.get(key)] as const)
    .filter(([key, ratio]) => Number.isFinite(ratio) && physics.figures.some((label) => label.key === key));
  return { ratios: Object.fromEntries(ratios), warnings: physics.compare(coarse, fine).warnings };
}

/** What the physics would say of a result, had it changed between two meshes as the trend's case did. */
export function meshWarnings(physics: AnyPhysics, { ratios, warnings }: Trend, result: Result): string[] {
  const scaled = Object.entries(result.figures).map(([key, value]) => [
    key,
    Object.hasOwn(ratios, key) ? value * ratios[key] : value,
  ]);
  const own = physics.compare({ ...result, figures: Object.fromEntries(scaled) }, result).warnings;
  return own.length > 0 ? own : warnings;
}
