import type { Doubt } from "./reduced-solver.ts";

/** A case that was solved both ways: the answer's doubt, and how far it is from the full solve on the same mesh. */
export interface Audit extends Doubt {
  gap: number;
}

/** What the audits say of the errors of other answers. */
export interface Calibration {
  /** The doubt of a usual case. A case's score is how many times that it has, and at least 1. */
  usual: Doubt;
  /** The error of reduction for each unit of score. */
  slope: number;
  /** No audit tells of cases beyond this. */
  mostScore: number;
}

/** The audits are few, so an answer is taken to be this much worse than the worst of them. */
const SAFETY = 2;
/** How far beyond the most doubtful audit the estimate is carried. */
const REACH = 3;
/** As a share of the accuracy: no answer claims a smaller error of reduction. */
const LEAST_SLOPE = 0.02;
const FEWEST_AUDITS = 4;

const SIGNS = ["misfit", "residual", "field", "measures"] as const;

const scoreOf = (usual: Doubt, doubt: Doubt): number => Math.max(1, ...SIGNS.map((sign) => doubt[sign] / usual[sign]));

/**
 * An audit that is far out steepens the slope, which withdraws every answer that is about as doubtful, or more so.
 * Doubts below `harmless` do not tell cases apart.
 */
export function calibrate(audits: Audit[], accuracy: number, harmless: Doubt): Calibration | undefined {
  if (audits.length < FEWEST_AUDITS) return undefined;
  const usual = { ...harmless };
  for (const sign of SIGNS)
    usual[sign] = Math.max(
      harmless[sign],
      audits.map((audit) => audit[sign]).sort((a, b) => a - b)[audits.length >> 1],
    );
  return {
    usual,
    slope: Math.max(LEAST_SLOPE * accuracy, ...audits.map((audit) => (SAFETY * audit.gap) / scoreOf(usual, audit))),
    mostScore: REACH * Math.max(...audits.map((audit) => scoreOf(usual, audit))),
  };
}

/** The error of reduction, on the scale of `accuracy`. Infinite where the audits cannot tell. */
export function estimateOf({ usual, slope, mostScore }: Calibration, doubt: Doubt): number {
  const score = scoreOf(usual, doubt);
  return score <= mostScore ? slope * score : Infinity;
}
