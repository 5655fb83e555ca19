import { availableParallelism } from "node:os";
import { LRUCache } from "lru-cache";
import workerpool, { type Pool } from "workerpool";
import { InputError } from "../../base/errors.ts";
import { engineFile } from "../../numerics/kernels/kernels.ts";
import { decodeFit, encodeFit, type FitCache, fitKey, setupKey } from "./cache.ts";
import type { FitRequest, FitResult, FitSetup, Reply } from "./request.ts";

const KEPT_PLANS = 4;

/** Fits volumes to surfaces, one a thread. No thread starts until a fit needs it. */
export class FitPool {
  readonly threads: number;
  #workers?: Pool;
  /** Only the threads look inside a plan. */
  readonly #plans = new LRUCache<string, Promise<unknown>>({ max: KEPT_PLANS });
  readonly #running = new Map<string, Promise<FitResult>>();
  #closed = false;

  constructor({ threads = availableParallelism() }: { threads?: number } = {}) {
    if (!Number.isInteger(threads) || threads < 1) throw new InputError("threads must be a whole number, at least 1");
    this.threads = threads;
  }

  /** A certified volume, from the cache if that has it whole. Equal requests at the same time share one fit. */
  fit(request: FitRequest, cache?: FitCache): Promise<FitResult> {
    const key = fitKey(request);
    const running =
      this.#running.get(key) ?? this.#recallOrFit(key, request, cache).finally(() => this.#running.delete(key));
    this.#running.set(key, running);
    return running;
  }

  /** As `fit`, with the partition too, which no cache holds. */
  fitWithPartition(request: FitRequest): Promise<FitResult> {
    return this.#fitOnThread(request, true);
  }

  /** Does the template's share of the work now, so that a fault in it shows before any member starts. */
  async prepare(setup: FitSetup): Promise<void> {
    await this.#plan(setup);
  }

  /** Stops the threads at once. Fits that have not finished are rejected. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#workers?.terminate(true);
  }

  async #recallOrFit(key: string, request: FitRequest, cache?: FitCache): Promise<FitResult> {
    const stored = await cache?.get(key);
    const recalled = stored && decodeFit(key, stored);
    if (recalled) return { ...recalled, seconds: 0 };
    const result = await this.#fitOnThread(request, false);
    await cache?.put(key, encodeFit(key, result));
    return result;
  }

  async #fitOnThread(request: FitRequest, withPartition: boolean): Promise<FitResult> {
    const { surface, anchors } = request;
    return this.#call("fit", await this.#plan(request), surface, anchors, withPartition);
  }

  #plan({ template, options = {} }: FitSetup): Promise<unknown> {
    const key = setupKey({ template, options });
    const plan =
      this.#plans.get(key) ??
      this.#call("plan", template, options).catch((error) => {
        this.#plans.delete(key);
        throw error;
      });
    this.#plans.set(key, plan);
    return plan;
  }

  async #call<T>(method: "plan" | "fit", ...parameters: unknown[]): Promise<T> {
    if (this.#closed) throw new Error("the pool of fitting threads has been closed");
    this.#workers ??= workerpool.pool(engineFile("fit-thread.cjs"), {
      workerType: "thread",
      maxWorkers: this.threads,
      workerThreadOpts: { execArgv: [] },
    });
    const reply: Reply<T> = await this.#workers.exec(method, parameters);
    if ("refusal" in reply) throw new InputError(reply.refusal);
    return reply.value;
  }
}
