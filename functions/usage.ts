import { LRUCache } from "lru-cache";
import { type ObjectStore, ServiceError } from "../shared-cache/store.ts";
import { type Queue, SEND_BATCH } from "./queue.ts";

/** The ledger keeps these by their places, so a new one goes last. */
export const NO_USAGE = {
  /** Time spent on messages, times the worker's memory. */
  gbSeconds: 0,
  messages: 0,
  storageReads: 0,
  /** Listings too, which are priced as writes. */
  storageWrites: 0,
  queueRequests: 0,
  plansBuilt: 0,
  plansDownloaded: 0,
  /** Of the result files, as they are stored and downloaded. */
  resultBytes: 0,
  /** Attempts that started and gave no rows: the worker died, or storage failed. */
  lostAttempts: 0,
};

export type Usage = typeof NO_USAGE;

/** US dollars for one of each: AWS's list prices in us-east-1, for Lambda on x86, S3 Standard and SQS Standard. */
export const PRICES = {
  gbSeconds: 0.0000166667,
  messages: 0.2e-6,
  storageReads: 0.4e-6,
  storageWrites: 5e-6,
  queueRequests: 0.4e-6,
} satisfies Partial<Usage>;

/** For data that leaves AWS, beyond the free allowance. */
export const PRICE_PER_GB_FETCHED = 0.09;

export const fetchCostOf = ({ resultBytes }: Usage): number => (PRICE_PER_GB_FETCHED * resultBytes) / 2 ** 30;

/** Of the run itself. */
export const costOf = (usage: Usage): number =>
  Object.entries(PRICES).reduce((sum, [key, price]) => sum + price * usage[key as keyof Usage], 0);

export const dollars = (amount: number): string =>
  `$${amount >= 1 ? amount.toFixed(2) : amount.toLocaleString("en-US", { maximumSignificantDigits: 2 })}`;

export function totalUsage(parts: Partial<Usage>[]): Usage {
  const total = { ...NO_USAGE };
  for (const part of parts) for (const key of Object.keys(total) as (keyof Usage)[]) total[key] += part[key] ?? 0;
  return total;
}

/** Storage and the queue, counting what a process uses until that is written into a run's records. */
export class Meter {
  readonly store: ObjectStore;
  readonly queue: Pick<Queue, "send">;
  readonly #outages = new LRUCache<string, ServiceError>({ max: 16 });
  readonly #memoryMb: number;
  #usage = { ...NO_USAGE };
  #busy = 0;
  #since = 0;

  constructor({ store, queue }: { store: ObjectStore; queue: Pick<Queue, "send"> }, memoryMb = 0) {
    this.#memoryMb = memoryMb;
    this.store = this.counted(store);
    this.queue = {
      send: (bodies) => {
        this.add("queueRequests", Math.ceil(bodies.length / SEND_BATCH));
        return queue.send(bodies);
      },
    };
  }

  counted(store: ObjectStore): ObjectStore {
    return {
      get: (key) => this.#request("storageReads", store.get(key)),
      has: (key) => this.#request("storageReads", store.has(key)),
      put: (key, content) => this.#request("storageWrites", store.put(key, content)),
      list: (prefix, after) => this.#request("storageWrites", store.list(prefix, after)),
      delete: (key) => store.delete(key),
    };
  }

  /** The failure of storage behind a row's error, if one is: the solver turns every error into a row. */
  outageBehind(error: string): ServiceError | undefined {
    return this.#outages.find(({ message }) => error.includes(message));
  }

  add(key: keyof Usage, amount = 1): void {
    this.#usage[key] += amount;
  }

  /** Counts one message, with its receipt and deletion. Time in which several overlap counts once. */
  async message(handle: () => Promise<void>): Promise<void> {
    this.add("messages");
    this.add("queueRequests", 2);
    this.#clock(1);
    await handle().finally(() => this.#clock(-1));
  }

  /** What was used since the last call. */
  take(): Usage {
    this.#clock(0);
    const usage = this.#usage;
    this.#usage = { ...NO_USAGE };
    return usage;
  }

  #clock(change: number): void {
    const now = performance.now();
    if (this.#busy > 0) this.add("gbSeconds", ((this.#memoryMb / 1024) * (now - this.#since)) / 1000);
    this.#since = now;
    this.#busy += change;
  }

  #request<T>(key: keyof Usage, request: Promise<T>): Promise<T> {
    this.add(key);
    return request.catch((error) => {
      if (error instanceof ServiceError) this.#outages.set(error.message, error);
      throw error;
    });
  }
}
