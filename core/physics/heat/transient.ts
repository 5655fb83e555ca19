import type { Field } from "../../base/field.ts";
import { ONE, scaledField } from "../../base/field.ts";
import { formatNumber } from "../../geometry/primitives/vector.ts";
import type { ScalarSolution } from "../../spaces/scalar-system.ts";
import type { Probe, Space } from "../../spaces/space.ts";
import type { Result, SolveOptions } from "../seam/problem.ts";
import { boundsOf, UNBOUNDED, withinBounds } from "./bounds.ts";
import { heatPoser } from "./coefficients.ts";
import { compareHeat } from "./compare.ts";
import type { HeatDetails } from "./figures.ts";
import { firstGuess } from "./nonlinear.ts";
import type { HeatProblem } from "./problem.ts";
import { formulasUsing } from "./problem.ts";
import type { SolvedHeat } from "./result.ts";
import { heatResult } from "./result.ts";
import { Stepper } from "./stepper.ts";
import type { Stretch } from "./time-grid.ts";
import { timeGrid } from "./time-grid.ts";

const DEFAULT_OUTPUTS = 10;
const DEFAULT_ACCURACY = 0.01;
/** The share of the accuracy that is the time steps'. The rest is the mesh's. */
const SHARE_OF_ACCURACY = 0.3;
/** Halving the steps quarters the error, so a third of the change is left. This allows for a slower start. */
const LEFT_OF_CHANGE = 0.5;
const MOST_STEPS = 10_000;
const DRAFT_STEPS = 10;

function initialState(
  space: Space,
  initial: Field,
  some: Float64Array,
  probes: Probe[],
): { mean: number; min: number; max: number; probes: (number | undefined)[] } {
  const fields = { temperature: some };
  const at = space.probe(fields, probes, (nodes) => nodes.evaluate(initial)).map((values) => values?.[0]);
  const { constant } = initial;
  if (constant !== undefined) return { mean: constant, min: constant, max: constant, probes: at };
  const [max, low] = [1, -1].map(
    (sign) => space.peakOf(fields, (nodes) => nodes.evaluate(scaledField(sign, initial))).value,
  );
  const everywhere = (field: Field): number => space.integrate(Array<Field>(space.bodies).fill(field));
  return { mean: everywhere(initial) / everywhere(ONE), min: -low, max, probes: at };
}

function march(
  space: Space,
  problem: HeatProblem,
  options: SolveOptions,
  stepper: Stepper,
  stretches: Stretch[],
  parts: number,
): SolvedHeat {
  const probes = problem.measures?.probes ?? [];
  const { end } = problem.time as NonNullable<HeatProblem["time"]>;
  const steady = heatPoser(space, problem)({ time: end, state: firstGuess(problem) });
  const timeless = formulasUsing("time", problem, problem.boundary, problem.parameters).length === 0;
  const bounds = timeless ? boundsOf(problem, steady, stepper.initial) : UNBOUNDED;
  const states: (ReturnType<typeof initialState> & { time: number })[] = [];
  const series: NonNullable<Result["series"]> = [];
  let last: ScalarSolution | undefined;
  stepper.run(stretches, parts, (time, solution) => {
    const { field, mean } = solution;
    if (!last) states.push({ time: 0, ...initialState(space, stepper.initial, field, probes) });
    last = solution;
    const at = space.probe({ field }, probes, (nodes) => nodes.values("field")).map((values) => values?.[0]);
    states.push({
      time: Number(time.toPrecision(12)),
      mean,
      ...withinBounds(space.rangeOf(field), bounds),
      probes: at,
    });
    const temperature = options.field ? space.keep(field) : undefined;
    if (temperature) series.push({ time: states[states.length - 1].time, fields: { temperature } });
  });
  const { iterations, seconds } = stepper;
  const solution = {
    ...(last as ScalarSolution),
    supplied: space.integrate(steady.source),
    stored: stepper.storedRate(),
    iterations,
    seconds,
  };
  const { result, field } = heatResult(space, problem, options, solution, bounds);
  const inside = probes.flatMap(({ name }, index) =>
    states[0].probes[index] === undefined ? [] : [[name, states.map((state) => state.probes[index])]],
  );
  result.figures.history = {
    time: states.map(({ time }) => time),
    meanTemperature: states.map(({ mean }) => mean),
    maxTemperature: states.map(({ max }) => max),
    probes: Object.fromEntries(inside),
  };
  const details: HeatDetails = {
    swing: Math.max(...states.map(({ max }) => max)) - Math.min(...states.map(({ min }) => min)),
  };
  return { field, result: { ...result, details, ...(series.length > 0 && { series }) } };
}

/** Goes through the whole time with ever shorter steps, until the figures agree. */
export function solveTransient(space: Space, problem: HeatProblem, options: SolveOptions): SolvedHeat {
  const { end, outputs = DEFAULT_OUTPUTS } = problem.time as NonNullable<HeatProblem["time"]>;
  const { accuracy = DEFAULT_ACCURACY } = options;
  const stretches = timeGrid(space, problem, end, outputs);
  const stepper = new Stepper(space, problem, options);
  if (options.draft) {
    const parts = Math.ceil(DRAFT_STEPS / stretches.length);
    const draft = march(space, problem, { ...options, field: false }, stepper, stretches, parts);
    draft.result.figures.estimatedError = SHARE_OF_ACCURACY * accuracy;
    return draft;
  }
  let coarse = march(space, problem, { ...options, field: false }, stepper, stretches, 1);
  for (let parts = 2; ; parts *= 2) {
    const fine = march(space, problem, options, stepper, stretches, parts);
    const error = LEFT_OF_CHANGE * Math.max(...Object.values(compareHeat(coarse.result, fine.result).changes));
    coarse = fine;
    if (error > SHARE_OF_ACCURACY * accuracy && 2 * parts * stretches.length <= MOST_STEPS) continue;
    if (options.accuracy !== undefined) fine.result.figures.estimatedError = error;
    if (error > accuracy) {
      fine.result.warnings.push(
        `${parts * stretches.length} time steps leave an error of about ${formatNumber(100 * error, 2)}%. Shorten time.end, or smooth the conditions in time`,
      );
    }
    return fine;
  }
}
