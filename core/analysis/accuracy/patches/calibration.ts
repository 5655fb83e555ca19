import { totalOf } from "../../../base/total.ts";
import type { AnyPhysics } from "../../../physics/table.ts";
import type { Obstacle } from "../shortfall.ts";
import { type Trend, trendOf } from "../trend.ts";
import { type Indicators, measureOf } from "./indicators.ts";
import type { Verdict } from "./search.ts";

/** What a finer mesh showed on the reference member, beside what its indicators said. Plain JSON. */
export interface Calibration extends Trend {
  error: number;
  figure?: string;
  obstacle?: Obstacle;
  energy: number;
  height: number;
  /** For each chain, its share of `energy`. */
  profile: number[];
}

/** A member is like the reference while its indicators are within this factor, and this much of the profile is shared. */
const LIKE = { factor: 4, overlap: 0.5 };
/** An error under this share of the accuracy leaves room for less likeness. */
const AMPLE = { share: 0.1, overlap: 0.3 };
/** Indicators below this share of the accuracy say nothing of their distribution, and need no check. */
const NEGLIGIBLE = 0.003;

const profileOf = ({ energies, energy }: Indicators): number[] =>
  energies.map((own) => Number((totalOf(own) / energy || 0).toFixed(4)));

export function calibrate(physics: AnyPhysics, { trial, error, figure, obstacle, pair }: Verdict): Calibration {
  const { energy, height } = trial.indicators;
  const [coarse, fine] = [pair?.coarse ?? trial, pair?.fine ?? trial].map(({ result }) => result);
  return {
    ...{ error, energy, height, profile: profileOf(trial.indicators) },
    ...(figure && { figure }),
    ...(obstacle && { obstacle }),
    ...trendOf(physics, coarse, fine),
  };
}

/** A member's error on the family's mesh, from its indicators. Nothing where it is too unlike the reference to say. */
export function errorByLikeness(
  calibration: Calibration,
  indicators: Indicators,
  accuracy: number,
): number | undefined {
  const floor = NEGLIGIBLE * accuracy;
  const [own, reference] = [indicators, calibration].map(measureOf);
  if (own < floor && reference >= LIKE.factor * floor && calibration.error <= reference) return own;
  const keys = ["energy", "height"] as const;
  const ratio = Math.max(...keys.map((key) => (indicators[key] + floor) / (calibration[key] + floor)));
  const overlap = totalOf(profileOf(indicators).map((share, chain) => Math.min(share, calibration.profile[chain])));
  // Where the reference was lucky, what the member's indicators add still counts.
  const error = Math.max(calibration.error * ratio, calibration.error + (indicators.energy - calibration.energy));
  const shared = error < AMPLE.share * accuracy ? AMPLE.overlap : LIKE.overlap;
  const unlike = ratio > LIKE.factor || ratio < 1 / LIKE.factor || (indicators.energy > floor && overlap < shared);
  return unlike ? undefined : error;
}
