import type { Result } from "../../../physics/seam/problem.ts";
import type { physicsOf } from "../../../physics/table.ts";

/** What is known of one mesh's result. */
export interface Verdict {
  result: Result;
  /** The space's estimate of the error in energy. */
  indicator: number;
  /** On the scale of `accuracy`. */
  error: number;
  /** The figure that moved most since the mesh before, and how far. */
  figure?: string;
  change: number;
  warnings: string[];
}

/** The bounds on the share of the error that one refinement is taken to leave. */
const [FASTEST, SLOWEST] = [0.35, 0.75];

/** Figures are taken to converge as the indicator does, so their last change tells how far they have yet to go. */
export function judge(
  physics: ReturnType<typeof physicsOf>,
  result: Result,
  indicator: number,
  before?: Verdict,
): Verdict {
  if (!before) return { result, indicator, error: indicator, change: 0, warnings: [] };
  const { changes, warnings } = physics.compare(before.result, result);
  const [figure, change] = Object.entries(changes).reduce((worst, each) => (each[1] > worst[1] ? each : worst));
  const left = Math.min(SLOWEST, Math.max(FASTEST, indicator / before.indicator || 0));
  return { result, indicator, error: Math.max(indicator, (change * left) / (1 - left)), figure, change, warnings };
}
