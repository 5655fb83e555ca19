import type { Team } from "../../numerics/threads/team.ts";
import { type AnyProblem, physicsOf } from "../../physics/table.ts";
import type { PlanSpec } from "../../spaces/patches/plan/spec.ts";
import { chargeFirst } from "../shared-time.ts";
import type { Limits, MeshChoice, Task, TaskResult } from "../task.ts";
import { type Calibration, calibrate, errorByLikeness } from "./patches/calibration.ts";
import {
  type Feature,
  featuresOf,
  fitFeatures,
  followData,
  leastMesh,
  spreadOut,
  stretchesOf,
} from "./patches/first-mesh.ts";
import { Grading } from "./patches/grading.ts";
import { Search } from "./patches/search.ts";
import { type Extent, type SolveOn, type Trial, Trials } from "./patches/trials.ts";
import { shortfall } from "./shortfall.ts";
import { meshWarnings } from "./trend.ts";

export interface PatchChoice extends MeshChoice {
  /** Without it, every member is checked on a finer mesh. */
  calibration?: Calibration;
}

const DEFAULT_ACCURACY = 0.01;
/** The shares of the accuracy that the mesh is chosen for, which leaves room for other members, and that one may use. */
const SHARE = { chosen: 0.6, used: 0.8 };
/** The least share that is left to the mesh, where a physics' own steps take the rest. */
const LEAST_SHARE = 0.5;

/** Whether a material changes inside elements, where no knot can follow it. */
const cutsElements = ({ material, zones }: Feature): boolean => material && zones.length > 0;

/** One task under accuracy control. Every thread of the team runs it alike. */
class Control {
  readonly #task: Task;
  readonly #spec: PlanSpec;
  readonly #accuracy: number;
  readonly #trials: Trials;

  constructor(team: Team, task: Task, limits: Limits, solveOn?: SolveOn) {
    if (!task.spec) throw new Error("accuracy control needs the plan's spec");
    this.#task = task;
    this.#spec = { ...task.spec, model: task.model };
    this.#accuracy = task.options?.accuracy ?? DEFAULT_ACCURACY;
    this.#trials = new Trials(
      team,
      { ...task, options: { ...task.options, accuracy: this.#accuracy } },
      limits,
      solveOn,
    );
  }

  /** Chooses a mesh for one problem. */
  choose(problem: AnyProblem): TaskResult & { choice: PatchChoice } {
    const trials = this.#trials;
    const least = leastMesh(this.#spec, this.#accuracy, false);
    const spread = spreadOut(least);
    const start = trials.obstacleTo(spread) ? Grading.of({ ...this.#spec, mesh: undefined }) : spread;
    const [first] = trials.solve(start, [problem], "draft");
    const features = featuresOf(trials.workspace, first.data);
    return this.#search(problem, this.#refit(problem, first, this.#meshFor(first.data, features)), features);
  }

  /** Solves problems on the family's mesh, and each that misses on one of its own. */
  follow(problems: AnyProblem[], { mesh, calibration }: PatchChoice, planned: boolean): TaskResult[] {
    const trials = this.#trials;
    const grading = Grading.of({ ...this.#spec, mesh });
    const solved = trials.solve(grading, problems, "all", planned ? this.#task.plan : undefined);
    // The data are sampled while this solve's memory lasts.
    const features = solved.map(({ data }) => featuresOf(trials.workspace, data));
    const needed = solved.map(({ data }, index) => {
      if (fitFeatures(grading, features[index]) !== grading) return this.#meshFor(data, features[index]);
      return followData(trials.workspace, grading, data);
    });
    return solved.map((trial, index) => {
      const fits = needed[index] === grading && !features[index].some(cutsElements);
      const error = calibration && fits ? errorByLikeness(calibration, trial.indicators, this.#accuracy) : undefined;
      const futile = calibration?.obstacle !== undefined && calibration.obstacle !== "time";
      if (calibration && error !== undefined && (futile || error <= SHARE.used * this.#roomFor(trial)))
        return this.#finish(problems[index], trial, { ...calibration, error });
      const { choice: _, ...result } = this.#search(
        problems[index],
        this.#refit(problems[index], trial, needed[index]),
        features[index],
      );
      return result;
    });
  }

  /** The coarsest mesh that follows the data. */
  #meshFor(data: Trial["data"], features: Feature[]): Grading {
    const least = leastMesh(this.#spec, this.#accuracy, this.#trials.vector);
    return followData(this.#trials.workspace, spreadOut(fitFeatures(least, features)), data);
  }

  #refit(problem: AnyProblem, trial: Trial, grading: Grading): Trial {
    if (JSON.stringify(grading.mesh) === JSON.stringify(trial.grading.mesh)) return trial;
    const obstacle = this.#trials.obstacleTo(grading);
    // Data that the mesh cannot follow make any estimate void.
    if (obstacle) return { ...trial, unfit: trial.data.length > 0 ? obstacle : undefined };
    return this.#trials.solve(grading, [problem], "draft")[0];
  }

  #roomFor({ result }: Trial): number {
    return Math.max(LEAST_SHARE * this.#accuracy, this.#accuracy - (result.figures.estimatedError ?? 0));
  }

  #search(problem: AnyProblem, first: Trial, features: Feature[]): TaskResult & { choice: PatchChoice } {
    const jumps = stretchesOf(first.grading, features.filter(cutsElements));
    const solve = ({ grading }: Trial, extent: Extent): Trial => this.#trials.solve(grading, [problem], extent)[0];
    // Meshes are compared under equal time steps.
    const start = problem.time && first.complete ? solve(first, "draft") : first;
    const verdict = first.unfit
      ? { trial: first, error: 1, obstacle: first.unfit }
      : new Search(this.#trials, problem, SHARE.chosen * this.#roomFor(start), jumps).from(start);
    const trial = verdict.trial === start ? first : verdict.trial;
    const last = trial.complete ? trial : solve(trial, "all");
    const calibration = calibrate(physicsOf(problem), { ...verdict, trial: last });
    return { ...this.#finish(problem, last, calibration), choice: { mesh: trial.grading.mesh, calibration } };
  }

  #finish(problem: AnyProblem, { result, indicators }: Trial, calibration: Calibration): TaskResult {
    const { error, obstacle, figure } = calibration;
    const estimatedError = error + (result.figures.estimatedError ?? 0);
    const missed = obstacle && estimatedError > this.#accuracy;
    const warnings = [
      ...result.warnings,
      ...meshWarnings(physicsOf(problem), calibration, result),
      ...(missed ? [shortfall(estimatedError, this.#accuracy, indicators.place, obstacle, figure)] : []),
    ];
    return { ...result, figures: { ...result.figures, estimatedError }, warnings };
  }
}

/**
 * Solves a task to its accuracy. With no `choice`, the mesh is chosen for its first problem, whose result carries the
 * choice. A problem's result does not depend on which variants come with it.
 */
export function refinePatches(team: Team, task: Task, limits: Limits, solveOn?: SolveOn): TaskResult[] {
  const start = performance.now();
  const control = new Control(team, task, limits, solveOn);
  const problems = [task.problem, ...(task.variants ?? [])];
  const results: TaskResult[] = task.choice ? [] : [control.choose(task.problem)];
  const [choice, rest] = [(task.choice ?? results[0].choice) as PatchChoice, problems.slice(results.length)];
  // Histories share no matrix, and their fields could not be told apart.
  const groups = task.problem.time ? rest.map((problem) => [problem]) : rest.length > 0 ? [rest] : [];
  results.push(...groups.flatMap((group) => control.follow(group, choice, task.choice !== undefined)));
  chargeFirst(results, start);
  return results;
}
