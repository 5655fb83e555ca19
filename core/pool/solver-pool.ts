import { availableParallelism } from "node:os";
import workerpool, { type Pool } from "workerpool";
import { InputError } from "../errors.ts";
import { createMemory } from "../kernels/heap.ts";
import { compileKernels, engineFile } from "../kernels/kernels.ts";
import type { HeatTask } from "../physics/heat.ts";
import type { HeatResult } from "../physics/result.ts";
import type { Plan } from "../plan/plan.ts";
import { solverBudget } from "../plan/size.ts";
import { type Allotment, allot } from "./allotment.ts";
import type { Job, Outcome } from "./job.ts";
import { abortTeam, createControl } from "./team.ts";

export interface PoolOptions {
  /** By default, one a core. */
  threads?: number;
  /** What the whole process may use. By default, the machine's or the container's memory. */
  memoryBytes?: number;
}

/** A plan as the threads get it. */
interface SharedPlan {
  plan: Plan;
  number: number;
  allotment: Allotment;
}

interface Room {
  memory: WebAssembly.Memory;
  number: number;
  busy: boolean;
}

/** A copy whose arrays reach other threads without being copied again. */
function inSharedMemory<T>(value: T): T {
  if (ArrayBuffer.isView(value)) {
    const bytes = new Uint8Array(new SharedArrayBuffer(value.byteLength));
    bytes.set(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return new (value.constructor as new (buffer: SharedArrayBuffer) => T)(bytes.buffer);
  }
  if (Array.isArray(value)) return value.map(inSharedMemory) as T;
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, inSharedMemory(entry)])) as T;
}

function resultsOf(settled: PromiseSettledResult<Outcome>[]): HeatResult[] {
  const outcomes = settled.map((seat) => {
    if (seat.status === "rejected") throw seat.reason;
    return seat.value;
  });
  const [failure] = outcomes.flatMap((outcome) => outcome.failure ?? []).sort((a, b) => a.task - b.task);
  if (failure?.input) throw new InputError(failure.message);
  if (failure) throw Object.assign(new Error(failure.message), { stack: failure.stack });
  return outcomes[0].results as HeatResult[];
}

/** Solves models on worker threads: a model a thread where they are small, and else in teams on one shared memory. */
export class SolverPool {
  readonly threads: number;
  /** How many solves to keep in flight, so that no thread waits for its next model. */
  readonly concurrency: number;
  readonly #workers: Pool;
  readonly #module = compileKernels();
  readonly #budget: number;
  readonly #plans = new WeakMap<Plan, SharedPlan>();
  #planCount = 0;
  /** They only grow, and are kept, because touching fresh memory is slow. */
  readonly #memories: Room[] = [];
  readonly #waiting: { threads: number; start: () => void }[] = [];
  #idleThreads: number;
  #closed = false;

  constructor({ threads = availableParallelism(), memoryBytes }: PoolOptions = {}) {
    if (!Number.isInteger(threads) || threads < 1) throw new InputError("threads must be a whole number, at least 1");
    this.threads = this.#idleThreads = threads;
    this.concurrency = 2 * threads;
    this.#budget = solverBudget(memoryBytes);
    this.#workers = workerpool.pool(engineFile("thread.cjs"), {
      workerType: "thread",
      minWorkers: threads,
      maxWorkers: threads,
      // The threads need none of the host's loaders or flags.
      workerThreadOpts: { execArgv: [] },
    });
  }

  /** A result for the problem, and then one for each variant. Where one of them is at fault, all are rejected. */
  async solve(task: HeatTask): Promise<HeatResult[]> {
    const { plan, number: planNumber, allotment } = this.#share(task.plan);
    const { threads: size, seats, storageBytes } = allotment;
    await new Promise<void>((start) => {
      this.#waiting.push({ threads: seats, start });
      this.#startWaiting();
    });
    const room = this.#freeMemory();
    const control = createControl();
    const job = { task: { ...task, plan }, planNumber, module: this.#module, storageBytes };
    const outcomes = Array.from({ length: size }, (_, rank) =>
      this.#run({ ...job, memory: room.memory, memoryNumber: room.number, seat: { rank, size, control } }),
    );
    const settled = await Promise.allSettled(outcomes);
    room.busy = false;
    this.#idleThreads += seats;
    this.#startWaiting();
    return resultsOf(settled);
  }

  /** Stops the threads at once. Solves that have not finished are rejected. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#workers.terminate(true);
  }

  async #run(job: Job): Promise<Outcome> {
    try {
      if (this.#closed) throw new Error("the solver has been closed");
      return await this.#workers.exec("solve", [job]);
    } catch (error) {
      abortTeam(job.seat.control);
      throw error;
    }
  }

  #share(plan: Plan): SharedPlan {
    const shared = this.#plans.get(plan) ?? {
      plan: inSharedMemory(plan),
      number: this.#planCount++,
      allotment: allot(plan, this.threads, this.#budget),
    };
    this.#plans.set(plan, shared);
    return shared;
  }

  /** A team's threads must all start, or they would wait for each other for ever. */
  #startWaiting(): void {
    while (this.#waiting.length > 0 && this.#waiting[0].threads <= this.#idleThreads) {
      this.#idleThreads -= this.#waiting[0].threads;
      this.#waiting.shift()?.start();
    }
  }

  /** The first that is free, so that a model which has the whole pool always gets the same one. */
  #freeMemory(): Room {
    const room = this.#memories.find(({ busy }) => !busy) ?? {
      memory: createMemory(),
      number: this.#memories.length,
      busy: false,
    };
    this.#memories[room.number] = room;
    room.busy = true;
    return room;
  }
}
