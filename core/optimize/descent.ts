import { InputError } from "../base/errors.ts";
import { formatNumber } from "../geometry/primitives/vector.ts";

/** A design's objective and volume, with their slopes by each variable. */
export interface Evaluation {
  value: number;
  slopes: number[];
  volume: number;
  volumeSlopes: number[];
}

/** A minimization over variables that each run from 0 to 1. */
export interface Landscape<E extends Evaluation> {
  /** Costs a solve. Rejects with an InputError where the design is unsound or cannot be solved. */
  evaluate(x: number[]): Promise<E>;
  /** Throws an InputError where the variables give no shape. */
  volumeOf(x: number[]): number;
  volumeBounds: [number, number];
  /** A step that moves no variable this far is not worth taking. */
  tolerance: number;
}

/** All that the next step depends on, so that a run can resume from it. */
export interface Position {
  x: number[];
  stepLength: number;
}

/** The relative accuracy to which a bound on the volume is met. */
const VOLUME_TOLERANCE = 1e-7;
const FIRST_MOVE = 0.1;
const MOST_ROOT_STEPS = 60;
const MOST_FEASIBILITY_STEPS = 30;

const dot = (a: number[], b: number[]): number => a.reduce((sum, value, at) => sum + value * b[at], 0);
const largest = (values: number[]): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const along = (x: number[], factor: number, direction: number[]): number[] =>
  x.map((value, at) => value + factor * direction[at]);
const clamp = (x: number[]): number[] => x.map((value) => Math.min(1, Math.max(0, value)));

/** A design that is at fault only rules itself out. */
async function attempt<T>(work: () => T | Promise<T>): Promise<T | InputError> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

function excessOf({ volumeBounds: [least, most] }: Landscape<Evaluation>, volume: number): number {
  const excess = volume - Math.min(most, Math.max(least, volume));
  return Math.abs(excess) <= VOLUME_TOLERANCE * Math.abs(volume) ? 0 : excess;
}

interface Projection {
  x: number[];
  /** How far it went along the volume's slopes. */
  shift: number;
  feasible: boolean;
}

/** Brings a point within its bounds and, by a search along the volume's slopes, the true volume within its own. */
async function project(landscape: Landscape<Evaluation>, point: number[], normal: number[]): Promise<Projection> {
  const at = (shift: number): number[] => clamp(along(point, shift, normal));
  const first = landscape.volumeOf(at(0));
  const target = first - excessOf(landscape, first);
  if (first === target || largest(normal) === 0) return { x: at(0), shift: 0, feasible: first === target };
  let near = { shift: 0, miss: first - target };
  let far: typeof near | undefined;
  let shift = -near.miss / dot(normal, normal);
  for (let step = 0; step < MOST_ROOT_STEPS; step++) {
    const miss = await attempt(() => landscape.volumeOf(at(shift)) - target);
    if (miss instanceof InputError) {
      shift = (near.shift + shift) / 2;
      continue;
    }
    if (Math.abs(miss) <= (VOLUME_TOLERANCE / 100) * Math.abs(target)) return { x: at(shift), shift, feasible: true };
    // False position, with the end that stays put halved so that it does not stall (the Illinois rule).
    if (miss * near.miss < 0) far = near;
    else if (far) far.miss /= 2;
    else if (Math.abs(miss) > Math.abs(near.miss)) break;
    near = { shift, miss };
    shift = far ? shift - (miss * (far.shift - shift)) / (far.miss - miss) : 2 * shift;
  }
  return { x: at(near.shift), shift: near.shift, feasible: false };
}

/** The first design that can be solved on the way back from `goal` to `x`. */
async function approach<E extends Evaluation>(
  landscape: Landscape<E>,
  x: number[],
  goal: number[],
): Promise<[number[], E] | undefined> {
  const move = along(goal, -1, x);
  for (let share = 1; share * largest(move) >= 1e-9; share /= 2) {
    const next = clamp(along(x, share, move));
    const there = await attempt(() => landscape.evaluate(next));
    if (!(there instanceof InputError)) return [next, there];
  }
  return undefined;
}

/** The start, moved if need be until its volume is within bounds. */
export async function feasibleStart<E extends Evaluation>(
  landscape: Landscape<E>,
  start: number[],
  known: E,
): Promise<[Position, E]> {
  let [x, here] = [start, known];
  for (let step = 0; excessOf(landscape, here.volume) !== 0; step++) {
    const goal = await project(landscape, x, here.volumeSlopes);
    const next = step < MOST_FEASIBILITY_STEPS && (await approach(landscape, x, goal.x));
    if (!next) {
      const [bound, nearest] = [here.volume - excessOf(landscape, here.volume), here.volume].map((each) =>
        formatNumber(each, 6),
      );
      throw new InputError(
        `optimize.volume is infeasible: it asks for ${bound}, and the nearest that a sound shape within the bounds came is ${nearest}. Widen the bounds`,
      );
    }
    [x, here] = next;
  }
  return [{ x, stepLength: FIRST_MOVE / (largest(here.slopes) || 1) }, here];
}

/** No step is left to take. */
export interface Halt {
  /** What was wrong with the nearest design that was tried, where it was not simply worse. */
  obstacle?: string;
}

/**
 * One step of projected gradient descent with Barzilai and Borwein's step length. The new design is sound, meets the
 * constraint and is better.
 */
export async function descend<E extends Evaluation>(
  landscape: Landscape<E>,
  { x, stepLength }: Position,
  here: E,
): Promise<[Position, E] | Halt> {
  let obstacle: string | undefined;
  for (let length = stepLength; length * largest(here.slopes) >= landscape.tolerance; length /= 3) {
    const trial = await attempt(() => project(landscape, along(x, -length, here.slopes), here.volumeSlopes));
    if (trial instanceof InputError) obstacle = trial.message;
    if (trial instanceof InputError || !trial.feasible) continue;
    const move = along(trial.x, -1, x);
    if (largest(move) < landscape.tolerance) break;
    const there = await attempt(() => landscape.evaluate(trial.x));
    obstacle = there instanceof InputError ? there.message : undefined;
    if (there instanceof InputError || !(there.value < here.value + 1e-4 * Math.min(0, dot(here.slopes, move))))
      continue;
    const lagrangian = ({ slopes, volumeSlopes }: Evaluation): number[] =>
      along(slopes, -trial.shift / length, volumeSlopes);
    const curvature = dot(move, along(lagrangian(there), -1, lagrangian(here)));
    return [
      { x: trial.x, stepLength: Math.min(10 * length, curvature > 0 ? dot(move, move) / curvature : Infinity) },
      there,
    ];
  }
  return { obstacle };
}
