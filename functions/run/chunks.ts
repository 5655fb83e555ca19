import type { Entry } from "./records.ts";

/** Bounds what one death loses, while the few requests that a chunk costs are shared by many models. */
const MOST_MODELS = 25;
/** A small study is still spread over this many messages. */
const FEWEST_CHUNKS = 8;

/** Cuts the models, in order, into the chunks that travel one to a message. */
export function chunksOf(entries: Entry[]): Entry[][] {
  const most = Math.min(MOST_MODELS, Math.ceil(entries.length / FEWEST_CHUNKS));
  const chunks: Entry[][] = [];
  let weight = 0;
  for (const entry of entries) {
    const open = chunks.at(-1);
    weight += entry.weight;
    if (open && open.length < most && weight <= 1) {
      open.push(entry);
    } else {
      chunks.push([entry]);
      weight = entry.weight;
    }
  }
  return chunks;
}
