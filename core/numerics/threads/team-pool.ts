import { availableParallelism } from "node:os";
import workerpool, { type Pool } from "workerpool";
import { InputError } from "../../base/errors.ts";
import { createMemory } from "../kernels/heap.ts";
import { compileKernels } from "../kernels/kernels.ts";
import type { Allotment, Job, Outcome } from "./job.ts";
import { abortTeam, createControl } from "./team.ts";

interface Room {
  memory: WebAssembly.Memory;
  number: number;
  busy: boolean;
}

/** A copy whose arrays reach other threads without being copied again. */
export function inSharedMemory<T>(value: T): T {
  if (ArrayBuffer.isView(value)) {
    if (value.buffer instanceof SharedArrayBuffer) return value;
    const bytes = new Uint8Array(new SharedArrayBuffer(value.byteLength));
    bytes.set(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return new (value.constructor as new (buffer: SharedArrayBuffer) => T)(bytes.buffer);
  }
  if (Array.isArray(value)) return value.map(inSharedMemory) as T;
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, inSharedMemory(entry)])) as T;
}

function outputOf(settled: PromiseSettledResult<Outcome>[]): unknown {
  const outcomes = settled.map((seat) => {
    if (seat.status === "rejected") throw seat.reason;
    return seat.value;
  });
  const [failure] = outcomes.flatMap((outcome) => outcome.failure ?? []).sort((a, b) => a.task - b.task);
  if (failure?.input) throw new InputError(failure.message);
  if (failure) throw Object.assign(new Error(failure.message), { stack: failure.stack });
  return outcomes[0].output;
}

/** Runs tasks on worker threads, alone or in teams on one shared memory. */
export class TeamPool {
  readonly threads: number;
  /** How many tasks to keep in flight, so that no thread waits for its next one. */
  readonly concurrency: number;
  readonly #workers: Pool;
  readonly #module = compileKernels();
  readonly #common = new WeakMap<object, Job["common"]>();
  #commonCount = 0;
  /** They only grow, and are kept, because touching fresh memory is slow. */
  readonly #memories: Room[] = [];
  readonly #waiting: { threads: number; start: () => void }[] = [];
  #idleThreads: number;
  #closed = false;

  constructor(script: string, threads = availableParallelism()) {
    if (!Number.isInteger(threads) || threads < 1) throw new InputError("threads must be a whole number, at least 1");
    this.threads = this.#idleThreads = threads;
    this.concurrency = 2 * threads;
    this.#workers = workerpool.pool(script, {
      workerType: "thread",
      minWorkers: threads,
      maxWorkers: threads,
      // The threads need none of the host's loaders or flags.
      workerThreadOpts: { execArgv: [] },
    });
  }

  /** Runs a task of the threads' script on a team. `data` is sent without a copy, however many tasks read it. */
  async run(kind: string, input: unknown, { threads: size, seats }: Allotment, data?: object): Promise<unknown> {
    const common = data && this.#share(data);
    await new Promise<void>((start) => {
      this.#waiting.push({ threads: seats, start });
      this.#startWaiting();
    });
    const room = this.#freeMemory();
    const control = createControl();
    const job = { kind, input, common, module: this.#module };
    const outcomes = Array.from({ length: size }, (_, rank) =>
      this.#run({ ...job, memory: room.memory, memoryNumber: room.number, seat: { rank, size, control } }),
    );
    const settled = await Promise.allSettled(outcomes);
    room.busy = false;
    this.#idleThreads += seats;
    this.#startWaiting();
    return outputOf(settled);
  }

  /** Stops the threads at once. Tasks that have not finished are rejected. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#workers.terminate(true);
  }

  async #run(job: Job): Promise<Outcome> {
    try {
      if (this.#closed) throw new Error("the solver has been closed");
      return await this.#workers.exec("run", [job]);
    } catch (error) {
      abortTeam(job.seat.control);
      throw error;
    }
  }

  #share(data: object): Job["common"] {
    const common = this.#common.get(data) ?? { data: inSharedMemory(data), number: this.#commonCount++ };
    this.#common.set(data, common);
    return common;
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
