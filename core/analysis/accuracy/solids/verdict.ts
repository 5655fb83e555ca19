import type { Result } from "../../../physics/seam/problem.ts";
import type { physicsOf } from "../../../physics/table.ts";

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
  /** The figure that moved most since the mesh before, and how far. */
  figure?: string;
  change: number;
  warnings: string[];
  /** Whether the warnings are this mesh's own. */
  flagged: boolean;
}

/** The bounds on the share of the error that one refinement is taken to leave. */
const [FASTEST, SLOWEST] = [0.35, 0.75];

/** On real parts, with small features that the cells bridge, errors are up to about this many times the indicator. */
const INDICATOR_GAIN = 2.5;

const PEAK = "maxVonMises";
const isLocal = (key: string): boolean => key === PEAK || /^points\..*\.stress$/.test(key);

/** Figures are taken to converge as the indicator does, so their last change tells how far they have yet to go. */
export function judge(
  physics: ReturnType<typeof physicsOf>,
  result: Result,
  indicator: number,
  accuracy: number,
  before?: Verdict,
): Verdict {
  const least = INDICATOR_GAIN * indicator;
  if (!before) return { result, indicator, error: least, overall: least, change: 0, warnings: [], flagged: false };
  const comparison = physics.compare(before.result, result);
  const { [PEAK]: peakChange = 0, ...others } = comparison.changes;
  // A peak that was on a corner, and goes on moving, has only hopped off it for one mesh.
  const hopped = before.flagged && peakChange > accuracy;
  const { changes, warnings } = hopped ? { changes: others, warnings: before.warnings } : comparison;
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
    change,
    warnings,
    flagged: comparison.warnings.length > 0,
  };
}
