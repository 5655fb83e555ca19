import type { Comparison } from "../seam/physics.ts";
import type { Result } from "../seam/problem.ts";
import type { ElasticFigures } from "./figures.ts";
import type { StressPeak } from "./singularities.ts";
import { peakWarning } from "./singularities.ts";

export interface StressDetails {
  peak: StressPeak;
  /** The probes whose stress depends on the mesh. */
  singular: string[];
  accuracy?: number;
  /** The root mean square of the stress, about. */
  typicalStress: number;
  /** What is left of terms that cancel, as in a body that expands or shifts freely. */
  noise: { energy: number; stress: number };
  /** The force that the largest support bears, or that the stresses carry. */
  typicalForce: number;
}

/** A stress or force that is this small a share of the typical one is held to that share, since it may be zero. */
const LEAST_SHARE = 0.05;
/** A smooth peak is held to this many times the accuracy. */
const PEAK_ALLOWANCE = 2;
/** A peak that still moves when all else is this far within the accuracy will not settle. */
const SETTLED = 0.01;
/** Less growth than this is no sign of an infinite stress. */
const LEAST_GROWTH = 1e-3;

const largest = (values: number[]): number => Math.max(0, ...values.map(Math.abs));
const share = (change: number, scale: number): number => (change === 0 ? 0 : change / (scale || Math.abs(change)));

function gap<Key extends string>(before: Record<Key, number>, after: Record<Key, number>): number {
  return largest((Object.keys(after) as Key[]).map((key) => after[key] - before[key]));
}

export function compareStress(
  { figures: coarse }: Result<ElasticFigures>,
  { figures: fine, details }: Result<ElasticFigures>,
): Comparison {
  const { peak, singular, accuracy = 0.01, typicalStress, typicalForce, noise } = details as StressDetails;
  const changes: Record<string, number> = {
    energy: share(Math.abs(fine.energy - coarse.energy), Math.max(fine.energy, noise.energy)),
    maxDisplacement: share(Math.abs(fine.maxDisplacement - coarse.maxDisplacement), fine.maxDisplacement),
  };
  for (const [name, { displacement, stress, vonMises }] of Object.entries(fine.points ?? {})) {
    const before = coarse.points?.[name];
    if (!before?.stress) continue;
    const size = largest([...Object.values(stress), vonMises, LEAST_SHARE * typicalStress, noise.stress]);
    changes[`points.${name}.displacement`] = share(gap(before.displacement, displacement), fine.maxDisplacement);
    if (!singular.includes(name)) changes[`points.${name}.stress`] = share(gap(before.stress, stress), size);
  }
  for (const [name, { reaction }] of Object.entries(fine.faces ?? {})) {
    const size = largest([...Object.values(reaction), LEAST_SHARE * typicalForce]);
    changes[`faces.${name}.reaction`] = share(gap(coarse.faces?.[name].reaction ?? reaction, reaction), size);
  }

  const growth = share(fine.maxVonMises - coarse.maxVonMises, Math.max(fine.maxVonMises, noise.stress));
  const change = Math.abs(growth) / PEAK_ALLOWANCE;
  const flagged = { changes, warnings: [peakWarning(peak)] };
  if (!peak.causes) return change > accuracy ? flagged : { changes, warnings: [] };
  if (peak.causes.length > 0 && Math.abs(growth) > LEAST_GROWTH) return flagged;
  if (growth > 0 && change > accuracy && largest(Object.values(changes)) < SETTLED * accuracy) return flagged;
  return { changes: { ...changes, maxVonMises: change }, warnings: [] };
}
