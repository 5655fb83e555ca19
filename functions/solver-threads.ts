import { SolverPool } from "../core/study/threads/solver-pool.ts";

/** A worker's one pool. Its memory only grows, so work that allows the solver another amount gets a new pool. */
export class SolverThreads {
  readonly #threads?: number;
  readonly #users = new Set<Promise<unknown>>();
  #pool?: SolverPool;
  #memoryBytes?: number;
  #closed = false;

  constructor(threads?: number) {
    this.#threads = threads;
  }

  async use(
    memoryBytes: number,
    deadline: number | undefined,
    work: (pool: SolverPool) => Promise<void>,
  ): Promise<void> {
    while (this.#memoryBytes !== memoryBytes && this.#users.size > 0) await Promise.allSettled(this.#users);
    if (this.#closed) return;
    const outdated = this.#memoryBytes === memoryBytes ? undefined : this.#pool;
    const pool = (!outdated && this.#pool) || new SolverPool({ threads: this.#threads, memoryBytes });
    [this.#pool, this.#memoryBytes, pool.deadline] = [pool, memoryBytes, deadline];
    const using: Promise<void> = Promise.resolve(outdated?.close())
      .then(() => work(pool))
      .finally(() => this.#users.delete(using));
    this.#users.add(using);
    await using;
  }

  /** Gives the solver's memory back, unless it is in use. */
  async release(): Promise<void> {
    if (this.#users.size > 0) return;
    const pool = this.#pool;
    this.#pool = undefined;
    await pool?.close();
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#pool?.close();
  }
}
