import { InputError } from "../../../base/errors.ts";
import type { Allotment } from "../../../numerics/threads/job.ts";
import type { Plan } from "./plan.ts";
import { matrixBytesOf, workingBytesOf } from "./size.ts";

/** What each model of a plan gets. */
export interface PlanAllotment extends Allotment {
  /** For the matrix. */
  storageBytes: number;
}

/** Below this much matrix a thread, waiting for each other costs more than threads gain on a model each. */
const BYTES_PER_THREAD = 40e6;

const nestedMatrixBytes = (plan?: Plan): number => (plan ? matrixBytesOf(plan) + nestedMatrixBytes(plan.coarse) : 0);

/** The smallest team that is worth forming and whose share of `budget` holds the model; failing that, the whole pool. */
export function allot(plan: Plan, poolThreads: number, budget: number): PlanAllotment {
  const { shared, perThread } = workingBytesOf(plan);
  const matrix = nestedMatrixBytes(plan);
  const worthwhile = plan.method === "bezier" ? poolThreads : Math.ceil(matrix / BYTES_PER_THREAD);
  for (let teams = Math.floor(poolThreads / worthwhile); teams > 1; teams--) {
    const threads = Math.floor(poolThreads / teams);
    if (teams * (shared + threads * perThread + matrix) <= budget)
      return { threads, seats: threads, storageBytes: matrix };
  }
  const threads = Math.min(poolThreads, Math.floor((budget - shared) / perThread));
  if (threads < 1) throw new InputError("it needs more memory than the solver has here; lower refine or degree");
  return { threads, seats: poolThreads, storageBytes: budget - shared - threads * perThread };
}
