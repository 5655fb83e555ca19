import type { Result } from "../../../physics/seam/problem.ts";
import type { AnyPhysics } from "../../../physics/table.ts";
import { meshWarnings, trendOf } from "../trend.ts";

/** What is known of one mesh's result. */
export interface Verdict {
  result: Result;
  /** That of the mesh before. */
  coarser?: Result;
  /** The space's estimate of the error in energy. */
  indicator: number;
  /** On the scale of `accuracy`. */
  error: number;
  /** The same, without the figures that are read at one place and call for refinement only there. */
  overall: number;
  /** The figure that moved most since the mesh before. */
  figure?: string;
  warnings: string[];
  /** Whether the warnings are this mesh's own. */
  flagged: boolean;
  /** For how many meshes in a row the peak stress has moved by more than the accuracy. */
  rises: number;
}

/** The bounds on the share of the error that one refinement is taken to leave. */
const [FASTEST, SLOWEST] = [0.35, 0.75];

/** On real parts, with small features that the cells bridge, errors are up to about this many times the indicator. */
const INDICATOR_GAIN = 2.5;

const PEAK = "maxVonMises";
/** A peak that has moved so often, and still does when the field has settled, is on a corner that went unrecognized. */
const MOST_RISES = 4;
const isLocal = (key: string): boolean => key === PEAK || /^points\..*\.stress$/.test(key);

/** What the physics would say if nothing but the peak had changed. */
function peakWarnings(physics: AnyPhysics, coarse: Result, fine: Result): string[] {
  return meshWarnings(physics, { ratios: { [PEAK]: trendOf(physics, coarse, fine).ratios[PEAK] }, warnings: [] }, fine);
}

/** Figures are taken to converge as the indicator does, so their last change tells how far they have yet to go. */
export function judge(
  physics: AnyPhysics,
  result: Result,
  indicator: number,
  accuracy: number,
  before?: Verdict,
): Verdict {
  const least = INDICATOR_GAIN * indicator;
  if (!before) return { result, indicator, error: least, overall: least, warnings: [], flagged: false, rises: 0 };
  const comparison = physics.compare(before.result, result);
  const { [PEAK]: peakChange = 0, ...others } = comparison.changes;
  const rises = peakChange > accuracy ? before.rises + 1 : 0;
  const runaway = rises >= MOST_RISES && least <= accuracy ? peakWarnings(physics, before.result, result) : [];
  // A peak that was on a corner, and goes on moving, has only hopped off it for one mesh.
  const standing = before.flagged && rises > 0 ? before.warnings : runaway;
  const { changes, warnings } = standing.length > 0 ? { changes: others, warnings: standing } : comparison;
  const [figure, change] = Object.entries(changes).reduce((worst, each) => (each[1] > worst[1] ? each : worst));
  const left = Math.min(SLOWEST, Math.max(FASTEST, indicator / before.indicator || 0));
  const errorFrom = (moved: number): number => Math.max(least, (moved * left) / (1 - left));
  const spread = Object.keys(changes).filter((key) => !isLocal(key));
  const overall = errorFrom(Math.max(0, ...spread.map((key) => changes[key])));
  return {
    result,
    coarser: before.result,
    indicator,
    error: errorFrom(change),
    overall,
    figure,
    warnings,
    rises,
    flagged: comparison.warnings.length + runaway.length > 0,
  };
}
