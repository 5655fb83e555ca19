import { InputError } from "../core/base/errors.ts";

/** Whole objects by key. Keys have / between their parts. A write is seen at once, whole, by every reader. */
export interface ObjectStore {
  /** Nothing where there is no such object. */
  get(key: string): Promise<Uint8Array | undefined>;
  has(key: string): Promise<boolean>;
  put(key: string, content: Uint8Array | string): Promise<void>;
  /** The keys that start with `prefix` and sort behind `after`, in order. */
  list(prefix: string, after?: string): Promise<string[]>;
  delete(key: string): Promise<void>;
}

/** Storage or the queue failed, or is set up wrongly. No model is to blame. */
export class ServiceError extends InputError {}
