import { InputError } from "../core/base/errors.ts";

/** Pieces are taken as they are sent, so that a large object is never in memory whole. */
export type Content = Uint8Array | string | AsyncIterable<Uint8Array>;

/** Whole objects by key. Keys have / between their parts. A write is seen at once, whole, by every reader. */
export interface ObjectStore {
  /** Nothing where there is no such object. */
  get(key: string): Promise<Uint8Array | undefined>;
  has(key: string): Promise<boolean>;
  put(key: string, content: Content): Promise<void>;
  /** The keys that start with `prefix` and sort behind `after`, in order. */
  list(prefix: string, after?: string): Promise<string[]>;
  delete(key: string): Promise<void>;
}

/** Storage or the queue failed, or is set up wrongly. No model is to blame. */
export class ServiceError extends InputError {
  /** Whether the same request would fail the same way later. */
  readonly lasting: boolean;

  constructor(message: string, { lasting, cause }: { lasting: boolean; cause?: unknown }) {
    super(message, { cause });
    this.lasting = lasting;
  }
}
