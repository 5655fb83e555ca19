import { Indefinite } from "../../../numerics/linear/conjugate-gradients.ts";
import type { Team } from "../../../numerics/threads/team.ts";
import type { Result, SolveOptions } from "../../../physics/seam/problem.ts";
import { type AnyProblem, physicsOf } from "../../../physics/table.ts";
import type { Workspace } from "../../../spaces/patches/assembly/workspace.ts";
import { judgeModel, type PatchOptions, PatchSpace } from "../../../spaces/patches/patch-space.ts";
import { buildPlan } from "../../../spaces/patches/plan/build.ts";
import type { Method, Plan } from "../../../spaces/patches/plan/plan.ts";
import { matrixBytesOf, sizeOf, workingBytesOf } from "../../../spaces/patches/plan/size.ts";
import type { Observer } from "../../../spaces/patches/review/observe.ts";
import type { Datum } from "../../../spaces/patches/review/review.ts";
import { type Roughness, roughnessOf } from "../../../spaces/patches/review/roughness.ts";
import type { Space } from "../../../spaces/space.ts";
import type { Limits, Task } from "../../task.ts";
import type { Obstacle } from "../shortfall.ts";
import type { Grading } from "./grading.ts";
import { type Indicators, indicatorsOf } from "./indicators.ts";

/** One problem on one mesh. */
export interface Trial {
  grading: Grading;
  result: Result;
  indicators: Indicators;
  /** The coefficients that a mesh has to follow. */
  data: Datum[];
  /** Whether the result has all that the task asks for. */
  complete: boolean;
  /** What has kept the mesh from following the data. */
  unfit?: Obstacle;
}

/** How much of a result is wanted: what is cheap to have beside its figures, or all. */
export type Extent = "draft" | "all";

/** Takes the place of the physics' own solve, on each mesh in turn. */
export type SolveOn = (space: Space, problems: AnyProblem[], options: SolveOptions, observer: Observer) => Result[];

const byPhysics: SolveOn = (space, problems, options) => physicsOf(problems[0]).solve(space, problems, options);

interface Seen {
  vector: boolean;
  roughness: Roughness;
  data: Datum[];
}

/** A vector equation's matrices, in those of a scalar one. */
const VECTOR_MATRICES = 10;
/** Of the many fields in a history, so many have their data looked at. */
const MOST_LOADINGS = 6;

/** The fields that belong to one of `count` problems, which were solved in order for each kind of equation. */
const shareOf = (seen: Seen[], index: number, count: number): Seen[] =>
  [false, true].flatMap((vector) => {
    const kind = seen.filter((each) => each.vector === vector);
    return kind.length % count === 0
      ? kind.slice((index * kind.length) / count, ((index + 1) * kind.length) / count)
      : kind;
  });

/** Solves a task's problems on one mesh after another. Each solve frees the memory of the last. */
export class Trials {
  /** Whether any equation so far had several components. */
  vector = false;
  /** That of the last solve. */
  workspace!: Workspace;
  readonly #team: Team;
  readonly #task: Task;
  readonly #limits: Limits;
  readonly #verdict: PatchOptions["verdict"];
  readonly #solveOn: SolveOn;
  #last = { seconds: 0, functions: 1 };

  constructor(team: Team, task: Task, limits: Limits, solveOn = byPhysics) {
    this.#team = team;
    this.#solveOn = solveOn;
    this.#task = task;
    this.#limits = limits;
    this.#verdict = judgeModel(team, task.model);
  }

  /** The problems must be able to share a matrix. `plan` is the mesh's, where there is one already. */
  solve(grading: Grading, problems: AnyProblem[], extent: Extent, plan = buildPlan(grading.spec)): Trial[] {
    const start = performance.now();
    const { options = {} } = this.#task;
    const all = extent === "all";
    const posed = all ? problems : problems.map((problem) => ({ ...problem, gradients: undefined }));
    const asked = all ? options : { ...options, system: false, draft: true };
    const [results, seen] = this.#solveBy(plan.method, plan, posed, asked);
    this.#last = { seconds: (performance.now() - start) / 1e3, functions: plan.dofs };
    return results.map((result, index) => {
      const own = shareOf(seen, index, results.length);
      const step = Math.ceil(own.length / MOST_LOADINGS);
      const data = own.filter((_, at) => at === 0 || (own.length - 1 - at) % step === 0).flatMap((each) => each.data);
      const complete = all || !(options.system || problems[index].gradients?.length || problems[index].time);
      const indicators = indicatorsOf(
        grading,
        own.map(({ roughness }) => roughness),
      );
      return { grading, result, indicators, data, complete };
    });
  }

  /** What keeps a mesh from being solved, if anything. A team call. */
  obstacleTo(grading: Grading): Obstacle | undefined {
    const size = sizeOf(grading.spec);
    const { bytes, deadline } = this.#limits;
    const matrices = this.vector ? VECTOR_MATRICES : 1;
    if (!size || size.shared * Math.sqrt(matrices) + this.#team.size * size.perThread + matrices * size.matrix > bytes)
      return "memory";
    if (deadline === undefined) return undefined;
    const { seconds, functions } = this.#last;
    // One thread reads the clock for all.
    const [late] = this.#team.map(1, () => Date.now() + 1500 * seconds * (size.functions / functions) > deadline);
    return late ? "time" : undefined;
  }

  #solveBy(method: Method, plan: Plan, problems: AnyProblem[], options: SolveOptions): [Result[], Seen[]] {
    const team = this.#team;
    const { shared, perThread } = workingBytesOf(plan);
    const spare = Math.max(0, this.#limits.bytes - shared - team.size * perThread);
    const seen: Seen[] = [];
    const early: Datum[] = [];
    const observer: Observer = {
      start: (data) => early.push(...data),
      review: (workspace, review) => {
        const vector = review.form !== undefined;
        this.vector ||= vector;
        this.workspace = workspace;
        seen.push({
          vector,
          roughness: roughnessOf(workspace, review),
          data: [...early.splice(0), ...review.data],
        });
      },
    };
    team.reset();
    const space = new PatchSpace(
      team,
      { ...this.#task, plan },
      {
        ...{ method, tolerance: options.tolerance, accuracy: options.accuracy, verdict: this.#verdict },
        storageBytes: Math.min(spare, Math.max(matrixBytesOf(plan), spare / 2)),
        observer,
      },
    );
    try {
      return [this.#solveOn(space, problems, options, observer), seen];
    } catch (error) {
      if (!(error instanceof Indefinite) || method !== "lookup") throw error;
      return this.#solveBy("gauss", plan, problems, options);
    }
  }
}
