import { totalmem } from "node:os";
import { isMemoryShortfall } from "../../analysis/accuracy/shortfall.ts";
import type { SolidChoice } from "../../analysis/reduced/on-solids.ts";
import type { InputOf, OutputOf, StepName } from "../../analysis/reduced/steps.ts";
import type { Parameters } from "../../analysis/reduced/sweep.ts";
import type { Limits, SolidTask, Task, TaskResult, Work } from "../../analysis/task.ts";
import { engineFile } from "../../numerics/kernels/kernels.ts";
import type { Allotment } from "../../numerics/threads/job.ts";
import { TeamPool } from "../../numerics/threads/team-pool.ts";
import type { Result } from "../../physics/seam/problem.ts";
import { physicsOf } from "../../physics/table.ts";
import type { PlanAllotment } from "../../spaces/patches/plan/allotment.ts";
import { allot } from "../../spaces/patches/plan/allotment.ts";
import type { Plan } from "../../spaces/patches/plan/plan.ts";
import { solverBudget } from "../../spaces/patches/plan/size.ts";
import type { SweepTask } from "./sweep-task.ts";

const ALONE: Allotment = { threads: 1, seats: 1 };

export interface PoolOptions {
  /** By default, one a core. */
  threads?: number;
  /** What the whole process may use. By default, the machine's or the container's memory. */
  memoryBytes?: number;
}

/** Solves models on worker threads: a model a thread where they are small, and else in teams. */
export class SolverPool extends TeamPool {
  /** When accuracy control must stop, as a reading of `Date.now`. */
  deadline?: number;
  readonly #memoryBytes: number;
  readonly #allotments = new WeakMap<Plan, PlanAllotment>();

  constructor({
    threads,
    memoryBytes = Math.min(totalmem(), process.constrainedMemory() || Infinity),
  }: PoolOptions = {}) {
    super(engineFile("thread.cjs"), threads);
    this.#memoryBytes = memoryBytes;
  }

  /**
   * A result for the problem, and then one for each variant. Where one of them is at fault, all are rejected. A `wide`
   * task, whose size is not known beforehand, gets every thread.
   */
  async solve(task: Task | SolidTask, wide = false): Promise<TaskResult[]> {
    const alone = wide ? this.threads : 1;
    if ("solid" in task) {
      // A steady scalar field is over before V8 has optimized its code, which takes a core of its own.
      const brief = physicsOf(task.problem).effort?.(task.problem) === 1;
      return this.#runWithin("solveSolid", task, { threads: Math.max(1, alone - Number(brief)), seats: alone });
    }
    const { plan, ...rest } = task;
    const allotment = this.#allot(plan);
    if (task.options?.accuracy !== undefined) {
      return this.#runWithin("refine", rest, wide ? { threads: alone, seats: alone } : allotment, plan);
    }
    return (await this.run("solve", { task: rest, storageBytes: allotment.storageBytes }, allotment, plan)) as Result[];
  }

  /** One step in the making or use of a sweep's reduced model. */
  async step<Name extends StepName>(sweep: SweepTask, name: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
    const [task, shared, { threads, seats }] =
      "solid" in sweep
        ? [{ ...sweep, solid: undefined }, sweep.solid, ALONE]
        : [{ ...sweep, plan: undefined }, sweep.plan, this.#allot(sweep.plan)];
    const allotment = name === "snapshot" || name === "project" ? { threads, seats } : ALONE;
    return (await this.run(
      "reduce",
      { task, limits: this.#limitsFor(seats), name, input },
      allotment,
      shared,
    )) as OutputOf<Name>;
  }

  /** One mesh for a sweep on a solid, from a few of its cases. It must leave every thread room for a case. */
  async chooseSolidMesh(task: SolidTask, cases: Parameters[]): Promise<SolidChoice | undefined> {
    const all = { threads: this.threads, seats: this.threads };
    return (await this.run("chooseSolidMesh", { task, cases, limits: this.#limitsFor(1) }, all)) as
      | SolidChoice
      | undefined;
  }

  #limitsFor(seats: number): Limits {
    return { bytes: solverBudget((seats / this.threads) * this.#memoryBytes), deadline: this.deadline };
  }

  #allot(plan: Plan): PlanAllotment {
    const allotment = this.#allotments.get(plan) ?? allot(plan, this.threads, solverBudget(this.#memoryBytes));
    this.#allotments.set(plan, allotment);
    return allotment;
  }

  /** A task has its seats' share of the memory. Where that is what stopped it, it is run again with all of it. */
  async #runWithin(kind: string, task: Work, allotment: Allotment, plan?: Plan): Promise<TaskResult[]> {
    const [limits, most] = [allotment.seats, this.threads].map((seats) => this.#limitsFor(seats));
    const results = (await this.run(kind, { task, limits }, allotment, plan)) as TaskResult[];
    const cramped = limits.bytes < most.bytes / 2 && results.some(({ warnings }) => warnings.some(isMemoryShortfall));
    return cramped ? this.#runWithin(kind, task, { threads: this.threads, seats: this.threads }, plan) : results;
  }
}
