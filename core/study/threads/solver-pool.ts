import type { Task } from "../../analysis/task.ts";
import { engineFile } from "../../numerics/kernels/kernels.ts";
import { TeamPool } from "../../numerics/threads/team-pool.ts";
import type { Result } from "../../physics/seam/problem.ts";
import type { PlanAllotment } from "../../spaces/patches/plan/allotment.ts";
import { allot } from "../../spaces/patches/plan/allotment.ts";
import type { Plan } from "../../spaces/patches/plan/plan.ts";
import { solverBudget } from "../../spaces/patches/plan/size.ts";

export interface PoolOptions {
  /** By default, one a core. */
  threads?: number;
  /** What the whole process may use. By default, the machine's or the container's memory. */
  memoryBytes?: number;
}

/** Solves models on worker threads: a model a thread where they are small, and else in teams. */
export class SolverPool extends TeamPool {
  readonly #budget: number;
  readonly #allotments = new WeakMap<Plan, PlanAllotment>();

  constructor({ threads, memoryBytes }: PoolOptions = {}) {
    super(engineFile("thread.cjs"), threads);
    this.#budget = solverBudget(memoryBytes);
  }

  /** A result for the problem, and then one for each variant. Where one of them is at fault, all are rejected. */
  async solve({ plan, ...task }: Task): Promise<Result[]> {
    const allotment = this.#allotments.get(plan) ?? allot(plan, this.threads, this.#budget);
    this.#allotments.set(plan, allotment);
    return (await this.run("solve", { task, storageBytes: allotment.storageBytes }, allotment, plan)) as Result[];
  }
}
