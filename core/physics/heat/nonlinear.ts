import { InputError } from "../../base/errors.ts";
import { compileField } from "../../base/expression/compile.ts";
import type { ScalarSolution } from "../../spaces/scalar-system.ts";
import type { SolveRequest } from "../../spaces/solve-request.ts";
import type { Space } from "../../spaces/space.ts";
import type { Posed } from "./coefficients.ts";
import { assemble } from "./coefficients.ts";
import type { HeatProblem } from "./problem.ts";

const MOST_ITERATIONS = 200;
/** The last change, as a share of the accuracy asked for, and without one as a share of the range. */
const SHARE_OF_ACCURACY = 0.01;
const TIGHT = 1e-7;
const LEAST_RELAXATION = 1 / 32;
/** Where a field is this nearly uniform, changes are measured against its size instead. */
const LEAST_RANGE = 1e-4;

export interface Iteration {
  /** The equation, with its coefficients at this temperature. */
  pose(state: Float64Array | number): Posed;
  start: Float64Array | number;
  /** Gets the solution. It is none of the fields that `pose` uses. */
  out: Float64Array;
  request: SolveRequest;
  accuracy?: number;
  /** Whether the solution is one that a finer mesh should serve. */
  reported: boolean;
}

/** `unsettled` is about what further iterations would change, as a share of the range. */
type Settled = ScalarSolution & { unsettled: number };

/** Solves again and again with the coefficients of the last temperature, until that no longer changes. */
export function settle(space: Space, { pose, start, out, request, accuracy, reported }: Iteration): Settled {
  const { vectors } = space;
  const tolerance = accuracy === undefined ? TIGHT : SHARE_OF_ACCURACY * accuracy;
  let [known, relaxation, lastChange, iterations] = [typeof start !== "number", 1, Infinity, 0];
  const seconds = { assemble: 0, solve: 0 };
  if (typeof start !== "number") vectors.copy(out, start);

  function iterate(): Settled | undefined {
    const posed = pose(known ? out : start);
    const system = assemble(space, posed);
    const solution = system.solve(posed, request);
    iterations += solution.iterations;
    seconds.assemble += solution.seconds.assemble;
    seconds.solve += solution.seconds.solve;
    if (!known) {
      known = true;
      return void vectors.copy(out, solution.field);
    }
    const step = vectors.create();
    vectors.combine(step, solution.field, -1, out);
    const [{ min, max }, moved] = [space.rangeOf(solution.field), space.rangeOf(step)];
    const change = Math.max(moved.max, -moved.min);
    const range = Math.max(max - min, LEAST_RANGE * Math.max(max, -min));
    if (change <= tolerance * range) {
      if (reported) system.review(posed, solution.field);
      vectors.copy(out, solution.field);
      const unsettled = (change / range || 0) * Math.min(1, (2 * change) / lastChange);
      return { ...solution, field: out, iterations, seconds, unsettled };
    }
    // A conductivity that changes steeply makes plain iteration swing.
    if (change > 0.9 * lastChange) relaxation = Math.max(LEAST_RELAXATION, relaxation / 2);
    lastChange = change;
    return void vectors.combine(out, out, relaxation, step);
  }

  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const solution = space.frame(iterate);
    if (solution) return solution;
  }
  throw new InputError(
    `the temperature did not settle in ${MOST_ITERATIONS} iterations. Check that the conductivity is smooth in T, and that the heat can leave`,
  );
}

/** A temperature at which the study's own formulas should make sense. */
export function firstGuess(problem: HeatProblem): number {
  const room = problem.temperatureUnit === "K" ? 293.15 : 20;
  const given = problem.boundary
    .flatMap(({ temperature, convection, radiation }) =>
      [temperature ?? convection?.ambient ?? radiation?.ambient ?? []].flat(),
    )
    .flatMap((formula) => compileField(formula, problem.parameters, { time: 0 }).constant ?? []);
  const radiates = problem.boundary.some(({ radiation }) => radiation);
  // Newton's method on T⁴ comes down safely, but overshoots far from a cold start.
  if (radiates) return Math.max(room, ...given);
  return given.length > 0 ? given.reduce((sum, value) => sum + value) / given.length : room;
}
