import { deserialize, serialize } from "node:v8";
import { Heap, Scratch } from "../kernels/heap.ts";
import type { Kernels } from "../kernels/kernels.ts";
import type { Machine } from "../kernels/linear-map.ts";

// Slots of the control block, a cache line apart.
const NEXT_TASK = 0;
const ARRIVED = 16;
const ROUND = 32;
const ABORTED = 48;
/** Waking a sleeping thread takes longer than most waits inside the solver, so a thread spins this often first. */
const SPINS = 20_000;

export const createControl = (): Int32Array => new Int32Array(new SharedArrayBuffer(256));

/** Releases every thread of a team from its barriers. */
export function abortTeam(control: Int32Array): void {
  Atomics.store(control, ABORTED, 1);
  Atomics.add(control, ROUND, 1);
  Atomics.notify(control, ROUND);
}

/** Thrown on the threads of a team that stop because another one failed. */
export class TeamAborted extends Error {}

export interface Seat {
  rank: number;
  size: number;
  control: Int32Array;
}

/**
 * One thread's view of the threads that solve a model together. They all run the same code on one memory, and share
 * out the tasks of each `each`, `map` and `sum`; so they must make the same calls in the same order, and none from
 * inside a task. Tasks never depend on who runs them, which makes results independent of the thread count.
 */
export class Team implements Machine {
  readonly kernels: Kernels;
  scratch: Scratch;
  readonly rank: number;
  readonly size: number;
  /** The task that this thread ran last. Of several failures, the lowest task's is reported. */
  task = 0;
  readonly #heap: Heap;
  readonly #control: Int32Array;
  #round = 0;
  #mail: Float64Array[] = [];

  constructor(kernels: Kernels, memory: WebAssembly.Memory, seat?: Seat) {
    this.kernels = kernels;
    this.rank = seat?.rank ?? 0;
    this.size = seat?.size ?? 1;
    this.#control = seat?.control ?? createControl();
    this.#heap = new Heap(memory);
    this.scratch = new Scratch(this.#heap);
    this.reset();
  }

  /** Frees all that the team has allocated. */
  reset(): void {
    this.meet();
    if (this.rank === 0) this.#heap.reset();
    this.scratch = new Scratch(this.#heap);
    this.#mail = [];
    this.meet();
  }

  /** Runs `work`, then frees all that the team allocated in it. */
  frame<T>(work: () => T): T {
    this.meet();
    const { top } = this.#heap;
    this.meet();
    const result = work();
    this.meet();
    if (this.rank === 0) this.#heap.rewind(top);
    this.scratch.forgetFrom(top);
    if (this.#mail.some((box) => box.byteOffset >= top)) this.#mail = [];
    this.meet();
    return result;
  }

  /** Runs `work` on 0 up to `count`, each in a scratch frame, and returns when all are done. */
  each(count: number, work: (task: number) => void): void {
    const run = (): void => work(this.task);
    if (this.size === 1) {
      for (this.task = 0; this.task < count; this.task++) this.scratch.frame(run);
      return;
    }
    while (Atomics.load(this.#control, ABORTED) === 0) {
      this.task = Atomics.add(this.#control, NEXT_TASK, 1);
      if (this.task >= count) break;
      this.scratch.frame(run);
    }
    this.meet();
  }

  /** The results of the tasks, added in their order. */
  sum(count: number, work: (task: number) => number): number {
    const terms = this.#mailbox(count);
    this.each(count, (task) => {
      terms[task] = work(task);
    });
    let sum = 0;
    for (let task = 0; task < count; task++) sum += terms[task];
    return sum;
  }

  /** The results of the tasks, which are small plain data, on every thread. */
  map<T>(count: number, work: (task: number) => T): T[] {
    const results = new Array<T>(count);
    if (this.size === 1) {
      this.each(count, (task) => {
        results[task] = work(task);
      });
      return results;
    }
    const places = this.#mailbox(2 * count);
    this.each(count, (task) => {
      results[task] = work(task);
      const bytes = serialize(results[task]);
      places[2 * task] = this.#heap.reserve(Math.ceil(bytes.length / 8));
      places[2 * task + 1] = bytes.length;
      this.#bytesAt(places[2 * task], bytes.length).set(bytes);
    });
    for (let task = 0; task < count; task++) {
      if (!(task in results))
        results[task] = deserialize(this.#bytesAt(places[2 * task], places[2 * task + 1]).slice());
    }
    return results;
  }

  /** An array that all threads share until the model is done. Its contents are stale. */
  allocate(count: number): Float64Array {
    if (this.size === 1) return this.#heap.view(this.#heap.reserve(count), count);
    const slot = ABORTED + 1 + (this.#round & 1);
    if (this.rank === 0) Atomics.store(this.#control, slot, this.#heap.reserve(count) / 8);
    this.meet();
    return this.#heap.view(8 * Atomics.load(this.#control, slot), count);
  }

  /** Shared arrays of the given lengths, each on its own cache lines. */
  allocateAll(counts: number[]): Float64Array[] {
    const block = this.allocate(counts.reduce((sum, count) => sum + 8 * Math.ceil(count / 8), 0));
    let next = 0;
    return counts.map((count) => {
      const array = block.subarray(next, next + count);
      next += 8 * Math.ceil(count / 8);
      return array;
    });
  }

  #bytesAt(address: number, length: number): Uint8Array {
    return new Uint8Array(this.#heap.view(address, Math.ceil(length / 8)).buffer, address, length);
  }

  /** Two boxes take turns, since a slow thread may still read one while a quick thread fills the next. */
  #mailbox(count: number): Float64Array {
    if ((this.#mail[0]?.length ?? -1) < count) this.#mail = this.allocateAll([2 * count, 2 * count]);
    return this.#mail.reverse()[0];
  }

  /** Waits for all the others. */
  meet(): void {
    if (this.size === 1) return;
    const control = this.#control;
    const round = this.#round++;
    if (Atomics.add(control, ARRIVED, 1) === this.size - 1) {
      Atomics.store(control, ARRIVED, 0);
      Atomics.store(control, NEXT_TASK, 0);
      Atomics.add(control, ROUND, 1);
      Atomics.notify(control, ROUND);
    } else {
      for (let spin = 0; Atomics.load(control, ROUND) === round; spin++) {
        if (spin > SPINS) Atomics.wait(control, ROUND, round);
      }
    }
    if (Atomics.load(control, ABORTED) !== 0) throw new TeamAborted();
  }
}
