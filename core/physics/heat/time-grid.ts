import { alongTime } from "../../base/expression/compile.ts";
import type { Points } from "../../base/field.ts";
import type { Space } from "../../spaces/space.ts";
import type { HeatProblem } from "./problem.ts";
import { formulasUsing } from "./problem.ts";

/** The formulas of time are looked at this often in each stretch between outputs. A shorter pulse can be missed. */
const LOOKS = 1024;
const MOST_PLACES = 8;
/** What a straight line over one step may miss of a formula's integral over the whole time. */
const MISSED_SHARE = 0.002;
/** And how far the formula may lie from that line in the mean, as a share of its whole swing. */
const MEAN_BEND = 0.05;

export interface Stretch {
  start: number;
  length: number;
  /** Whether the state at its end is written. */
  output: boolean;
}

/** Some points of the boundary, to stand for all places. */
function placesOf(space: Space, { boundary }: HeatProblem): Points {
  const all = space.sampleFaces(boundary.flatMap(({ faces }) => faces)).flatMap(({ points }) => [...points]);
  const count = Math.max(1, Math.min(MOST_PLACES, all.length / 3));
  const along = (axis: number): Float64Array =>
    Float64Array.from({ length: count }, (_, at) => all[3 * Math.floor((at * all.length) / 3 / count) + axis] ?? 0);
  return { x: along(0), y: along(1), z: along(2) };
}

/** Each formula of time at each place, in the middle of `count` equal steps. */
function signalsOf(space: Space, problem: HeatProblem, end: number, count: number): Float64Array[] {
  const uses = formulasUsing("time", problem, problem.boundary, problem.parameters);
  if (uses.length === 0) return [];
  const places = placesOf(space, problem);
  const times = Float64Array.from({ length: count }, (_, at) => ((at + 0.5) * end) / count);
  return uses.flatMap(({ formula }) =>
    Array.from(places.x, (_, at) =>
      alongTime(formula, problem.parameters, [places.x[at], places.y[at], places.z[at]], times),
    ),
  );
}

/** The stretches of time to step through: those between outputs, halved wherever a condition jumps or pulses. */
export function timeGrid(space: Space, problem: HeatProblem, end: number, outputs: number): Stretch[] {
  const signals = signalsOf(space, problem, end, outputs * LOOKS).filter((signal) => signal.every(Number.isFinite));
  const sizes = signals.map((signal) => {
    const [low, high] = [signal.reduce((a, b) => Math.min(a, b)), signal.reduce((a, b) => Math.max(a, b))];
    return {
      swing: high - low,
      integral: Math.min(
        ...[low, high].map((level) => signal.reduce((sum, value) => sum + Math.abs(value - level), 0)),
      ),
    };
  });
  const isStraight = (first: number, count: number): boolean =>
    signals.every((signal, index) => {
      const slope = (signal[first + count - 1] - signal[first]) / (count - 1);
      let missed = 0;
      for (let at = 0; at < count; at++) missed += Math.abs(signal[first + at] - signal[first] - slope * at);
      const { swing, integral } = sizes[index];
      return (
        missed <= MEAN_BEND * swing * count &&
        missed <= Math.max(MISSED_SHARE, MEAN_BEND * (count / signal.length)) * integral * 4
      );
    });
  const look = end / (outputs * LOOKS);
  const split = (first: number, count: number): Stretch[] =>
    count === 2 || isStraight(first, count)
      ? [{ start: first * look, length: count * look, output: (first + count) % LOOKS === 0 }]
      : [...split(first, count / 2), ...split(first + count / 2, count / 2)];
  return Array.from({ length: outputs }, (_, index) => split(index * LOOKS, LOOKS)).flat();
}
