import { InputError } from "../../base/errors.ts";

const PAGE_BYTES = 65_536;
const LINE_BYTES = 64;
const MAX_PAGES = 65_535;
/** What one wasm32 memory can hold. */
const MAX_HEAP_BYTES = MAX_PAGES * PAGE_BYTES;

export const createMemory = (): WebAssembly.Memory =>
  new WebAssembly.Memory({ initial: 16, maximum: MAX_PAGES, shared: true });

/**
 * Hands out the kernels' memory to any number of threads. Nothing is freed until `reset` or `rewind`, and pages are never given
 * back, because touching fresh memory costs more than assembling a matrix in it. Arrays start with stale contents.
 */
export class Heap {
  readonly #memory: WebAssembly.Memory;
  /** The next free cache line, then the lock on growth. */
  readonly #state: Int32Array;
  #buffer: ArrayBufferLike;

  constructor(memory: WebAssembly.Memory) {
    this.#memory = memory;
    this.#buffer = memory.buffer;
    this.#state = new Int32Array(memory.buffer, 0, 2);
  }

  reset(): void {
    this.#state.set([1, 0]);
  }

  /** Where the next reservation will start. */
  get top(): number {
    return Atomics.load(this.#state, 0) * LINE_BYTES;
  }

  /** Frees all that was reserved since `top` had this value. */
  rewind(top: number): void {
    Atomics.store(this.#state, 0, top / LINE_BYTES);
  }

  /** The address of room for `count` numbers, with a spare cache line behind it for kernels that read ahead. */
  reserve(count: number): number {
    const lines = Math.ceil((8 * count) / LINE_BYTES) + 1;
    const start = lines * LINE_BYTES > MAX_HEAP_BYTES ? Infinity : Atomics.add(this.#state, 0, lines);
    const end = (start + lines) * LINE_BYTES;
    if (end > MAX_HEAP_BYTES) throw new InputError("it needs more than the solver's 4 GiB; lower refine or degree");
    this.#growTo(end);
    return start * LINE_BYTES;
  }

  view(address: number, count: number): Float64Array {
    this.#growTo(address + 8 * count);
    return new Float64Array(this.#buffer, address, count);
  }

  #growTo(bytes: number): void {
    if (bytes <= this.#buffer.byteLength) return;
    while (Atomics.compareExchange(this.#state, 1, 0, 1) !== 0) Atomics.wait(this.#state, 1, 1, 1);
    try {
      // Growing by nothing also brings this thread's view up to date with growth by the others.
      const missing = Math.ceil(bytes / PAGE_BYTES) - this.#memory.grow(0);
      if (missing > 0) this.#memory.grow(missing);
    } finally {
      Atomics.store(this.#state, 1, 0);
      Atomics.notify(this.#state, 1);
    }
    this.#buffer = this.#memory.buffer;
  }
}

const SMALLEST_CHUNK = 1 << 18;

/** One thread's stack of temporary arrays in the heap. */
export class Scratch {
  readonly #heap: Heap;
  readonly #chunks: { address: number; count: number }[] = [];
  #chunk = 0;
  #used = 0;

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  take(count: number): Float64Array {
    const rounded = (count + 7) & ~7;
    while (this.#chunk < this.#chunks.length && this.#used + rounded > this.#chunks[this.#chunk].count) {
      this.#chunk++;
      this.#used = 0;
    }
    if (this.#chunk === this.#chunks.length) {
      const room = Math.max(SMALLEST_CHUNK, Math.ceil(1.25 * rounded));
      this.#chunks.push({ address: this.#heap.reserve(room), count: room });
    }
    const array = this.#heap.view(this.#chunks[this.#chunk].address + 8 * this.#used, count);
    this.#used += rounded;
    return array;
  }

  copyOf(values: ArrayLike<number>): Float64Array {
    const array = this.take(values.length);
    array.set(values);
    return array;
  }

  /** The address of a copy. */
  placeIntegers(values: Int32Array): number {
    const { buffer, byteOffset } = this.take(Math.ceil(values.length / 2));
    new Int32Array(buffer, byteOffset, values.length).set(values);
    return byteOffset;
  }

  /** Gives up the room that a rewinding of the heap to `top` frees. */
  forgetFrom(top: number): void {
    while (this.#chunks.length > 0 && this.#chunks[this.#chunks.length - 1].address >= top) this.#chunks.pop();
  }

  /** Runs `work`, then frees all that it took. */
  frame<T>(work: () => T): T {
    const chunk = this.#chunk;
    const used = this.#used;
    const result = work();
    this.#chunk = chunk;
    this.#used = used;
    return result;
  }
}
