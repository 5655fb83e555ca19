import pLimit from "p-limit";

const REQUESTS_AT_ONCE = 16;

/** Maps with a few requests under way at a time, and starts no more once one has failed. */
export function inParallel<Item, Result>(items: Item[], request: (item: Item) => Promise<Result>): Promise<Result[]> {
  const limit = pLimit(REQUESTS_AT_ONCE);
  return Promise.all(items.map((item) => limit(request, item))).finally(() => limit.clearQueue());
}

export const range = (length: number): number[] => Array.from({ length }, (_, index) => index);
