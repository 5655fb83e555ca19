import type { Moment } from "../../base/expression/compile.ts";
import type { Field } from "../../base/field.ts";
import { productOf, scaledField, stateField, sumOf, ZERO } from "../../base/field.ts";
import type { ScalarSolution, ScalarSystem } from "../../spaces/scalar-system.ts";
import type { Space } from "../../spaces/space.ts";
import { checkedField } from "../seam/formulas.ts";
import type { SolveOptions } from "../seam/problem.ts";
import type { Posed } from "./coefficients.ts";
import { assemble, capacityOf, heatPoser } from "./coefficients.ts";
import { firstGuess, settle } from "./nonlinear.ts";
import type { HeatProblem } from "./problem.ts";
import { formulasUsing, HEAT_FORMULAS, isNonlinear } from "./problem.ts";
import type { Stretch } from "./time-grid.ts";

/** Of the two-stage, second-order, L-stable diagonally implicit Runge-Kutta method. Both stages have one matrix. */
const GAMMA = 1 - Math.SQRT1_2;

/** A temperature as a share of the initial formula, plus a solution. */
interface Mixture {
  initial: number;
  solved?: Float64Array;
}

/** Steps a heat problem through time from its initial temperature. */
export class Stepper {
  readonly initial: Field;
  iterations = 0;
  readonly seconds = { assemble: 0, solve: 0 };
  readonly #space: Space;
  readonly #problem: HeatProblem;
  readonly #options: SolveOptions;
  readonly #pose: (moment: Moment) => Posed;
  readonly #nonlinear: boolean;
  /** Whether one matrix serves all steps of a length. */
  readonly #steadyMatrix: boolean;
  readonly #current: Float64Array;
  readonly #stage: Float64Array;
  readonly #mixed: Float64Array;
  #started = false;
  #last: { mass: Field[]; previous: Field } = { mass: [], previous: ZERO };

  constructor(space: Space, problem: HeatProblem, options: SolveOptions) {
    const { boundary, parameters } = problem;
    this.#space = space;
    this.#problem = problem;
    this.#options = options;
    this.#pose = heatPoser(space, problem);
    this.#nonlinear = isNonlinear(problem, boundary, parameters);
    this.#steadyMatrix =
      !this.#nonlinear && formulasUsing("time", problem, boundary, parameters).every(({ role }) => role !== "material");
    this.initial = checkedField(problem.initial ?? 0, HEAT_FORMULAS.initial, parameters, { time: 0 });
    [this.#current, this.#stage, this.#mixed] = [0, 1, 2].map(() => space.vectors.create());
  }

  /** Goes through the stretches from time 0, in `parts` equal steps each. `visit` gets the state at each output. */
  run(stretches: Stretch[], parts: number, visit: (time: number, solution: ScalarSolution) => void): void {
    this.#started = false;
    for (let first = 0; first < stretches.length; ) {
      const { length } = stretches[first];
      let end = first;
      while (stretches[end]?.length === length) end++;
      this.#space.frame(() => {
        const kept: { system?: ScalarSystem } = {};
        for (let at = first; at < end; at++) {
          const { start, output } = stretches[at];
          for (let part = 1; part <= parts; part++) {
            const reported = output && part === parts;
            const solution = this.#step(start + ((part - 1) * length) / parts, length / parts, kept, reported);
            if (reported) visit(start + length, solution);
          }
        }
      });
      first = end;
    }
  }

  /** The heat that the body takes up in a second, at the end of the last run. */
  storedRate(): number {
    const { mass, previous } = this.#last;
    const integral = (field: Field): number => this.#space.integrate(mass.map((each) => productOf(each, field)));
    return integral(stateField(this.#current)) - integral(previous);
  }

  #step(start: number, length: number, kept: { system?: ScalarSystem }, reported: boolean): ScalarSolution {
    const { vectors } = this.#space;
    const [current, stage, mixed] = [this.#current, this.#stage, this.#mixed];
    const before: Mixture = this.#started ? { initial: 0, solved: current } : { initial: 1 };
    this.#solve(start + GAMMA * length, length, before, stage, kept, false);
    const lead = (1 - GAMMA) / GAMMA;
    vectors.combine(mixed, vectors.clear(mixed), lead, stage);
    if (this.#started) vectors.combine(mixed, mixed, 1 - lead, current);
    this.#started = true;
    // A condition that switches at the step's end belongs to the next step.
    const end = start + length * (1 - 1e-9);
    return this.#solve(end, length, { initial: before.initial * (1 - lead), solved: mixed }, current, kept, reported);
  }

  #solve(
    time: number,
    length: number,
    before: Mixture,
    out: Float64Array,
    kept: { system?: ScalarSystem },
    reported: boolean,
  ): ScalarSolution {
    const space = this.#space;
    const { accuracy, tolerance, maxIterations } = this.#options;
    const request = {
      tolerance,
      maxIterations,
      interim: !reported,
      flows: reported && this.#problem.measures !== undefined,
    };
    const previous = sumOf(
      before.initial === 0 ? ZERO : scaledField(before.initial, this.initial),
      before.solved ? stateField(before.solved) : ZERO,
    );
    const mass = capacityOf(this.#problem, space.bodies, time).map((field) => scaledField(1 / (GAMMA * length), field));
    this.#last = { mass, previous };
    const pose = (state?: Float64Array | number): Posed => {
      const posed = this.#pose({ time, state });
      return {
        ...posed,
        mass,
        source: posed.source.map((field, body) => sumOf(field, productOf(mass[body], previous))),
      };
    };
    const linear = (): ScalarSolution => {
      const posed = pose();
      const system = kept.system ?? assemble(space, posed);
      if (this.#steadyMatrix) kept.system = system;
      const solution = system.solve(posed, request);
      if (reported) system.review(posed, solution.field);
      space.vectors.copy(out, solution.field);
      return { ...solution, field: out };
    };
    const start =
      out === this.#current ? this.#stage : (before.solved ?? this.initial.constant ?? firstGuess(this.#problem));
    const solution = this.#nonlinear
      ? settle(space, { pose, start, out, request, accuracy, reported })
      : this.#steadyMatrix
        ? linear()
        : space.frame(linear);
    this.iterations += solution.iterations;
    this.seconds.assemble += solution.seconds.assemble;
    this.seconds.solve += solution.seconds.solve;
    return solution;
  }
}
