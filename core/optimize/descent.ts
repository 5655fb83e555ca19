import { InputError } from "../errors.ts";

/** A design's objective and volume, with their slopes by each variable. */
export interface Evaluation {
  value: number;
  slopes: number[];
  volume: number;
  volumeSlopes: number[];
}

/** A minimization over variables that each run from 0 to 1. */
export interface Landscape<E extends Evaluation> {
  /** Costs a solve. */
  evaluate(x: number[]): Promise<E>;
  volumeOf(x: number[]): number;
  isSound(x: number[]): boolean;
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
function project(landscape: Landscape<Evaluation>, point: number[], normal: number[]): Projection {
  const at = (shift: number): number[] => clamp(along(point, shift, normal));
  const first = landscape.volumeOf(at(0));
  const target = first - excessOf(landscape, first);
  if (first === target || largest(normal) === 0) return { x: at(0), shift: 0, feasible: first === target };
  let near = { shift: 0, miss: first - target };
  let far: typeof near | undefined;
  let shift = -near.miss / dot(normal, normal);
  for (let step = 0; step < MOST_ROOT_STEPS; step++) {
    const miss = landscape.volumeOf(at(shift)) - target;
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

/** The start, moved if need be until its volume is within bounds. */
export async function feasibleStart<E extends Evaluation>(
  landscape: Landscape<E>,
  start: number[],
  known: E,
): Promise<[Position, E]> {
  let [x, here] = [start, known];
  for (let step = 0; excessOf(landscape, here.volume) !== 0; step++) {
    let next = project(landscape, x, here.volumeSlopes).x;
    while (!landscape.isSound(next)) next = along(x, 0.5, along(next, -1, x));
    if (step === MOST_FEASIBILITY_STEPS || largest(along(next, -1, x)) < 1e-9) {
      const [bound, nearest] = [here.volume - excessOf(landscape, here.volume), here.volume].map((each) =>
        Number(each.toPrecision(6)),
      );
      throw new InputError(
        `optimize.volume is infeasible: it asks for ${bound}, and the nearest that a sound shape within the bounds came is ${nearest}. Widen the bounds`,
      );
    }
    [x, here] = [next, await landscape.evaluate(next)];
  }
  return [{ x, stepLength: FIRST_MOVE / (largest(here.slopes) || 1) }, here];
}

/**
 * One step of projected gradient descent with Barzilai and Borwein's step length. The new design is sound, meets the
 * constraint and is better; where there is none within the tolerance, the result is undefined.
 */
export async function descend<E extends Evaluation>(
  landscape: Landscape<E>,
  { x, stepLength }: Position,
  here: E,
): Promise<[Position, E] | undefined> {
  for (let length = stepLength; length * largest(here.slopes) >= landscape.tolerance; length /= 3) {
    const trial = project(landscape, along(x, -length, here.slopes), here.volumeSlopes);
    const move = along(trial.x, -1, x);
    if (trial.feasible && largest(move) < landscape.tolerance) return undefined;
    if (!trial.feasible || !landscape.isSound(trial.x)) continue;
    const there = await landscape.evaluate(trial.x);
    if (!(there.value < here.value + 1e-4 * Math.min(0, dot(here.slopes, move)))) continue;
    const lagrangian = ({ slopes, volumeSlopes }: Evaluation): number[] =>
      along(slopes, -trial.shift / length, volumeSlopes);
    const curvature = dot(move, along(lagrangian(there), -1, lagrangian(here)));
    return [
      { x: trial.x, stepLength: Math.min(10 * length, curvature > 0 ? dot(move, move) / curvature : Infinity) },
      there,
    ];
  }
  return undefined;
}
