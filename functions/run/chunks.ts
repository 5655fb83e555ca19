import { groupsOf } from "../../core/study/cases/expand.ts";
import type { Study } from "../../core/study/schema/schema.ts";
import type { Entry } from "./records.ts";

/** Bounds what one death loses, while the few requests that a chunk costs are shared by many models. */
export const MOST_MODELS = 50;
/** A small study is still spread over this many messages. */
const FEWEST_CHUNKS = 8;
/** What a chunk should take, and what it may take to share work: within Lambda's limit if the guess is tenfold off. */
const CHUNK_SECONDS = 30;
const SHARING_SECONDS = 90;
const FIT_SECONDS = 15;

function isWithin(entries: Entry[], unfitted: Set<string>, models: number, seconds: number): boolean {
  const fits = new Set(entries.map(({ spec }) => spec.file).filter((file) => unfitted.has(file))).size;
  return entries.length <= models && entries.reduce((sum, each) => sum + each.seconds, fits * FIT_SECONDS) <= seconds;
}

/** Joins each part to the one before it, wherever `mayJoin` allows the outcome. */
function join(parts: Entry[][], mayJoin: (joined: Entry[]) => boolean): Entry[][] {
  const joined: Entry[][] = [];
  for (const part of parts) {
    const open = joined.at(-1);
    if (open && mayJoin([...open, ...part])) open.push(...part);
    else joined.push([...part]);
  }
  return joined;
}

/**
 * Cuts the cases, in order, into the chunks that travel one to a message. Those that share a matrix, or the fit of a
 * surface in `unfitted`, stay together unless that takes too long.
 */
export function chunksOf(study: Study, entries: Entry[], unfitted: Set<string>, mostModels = MOST_MODELS): Entry[][] {
  const mayShare = (joined: Entry[]): boolean => isWithin(joined, unfitted, mostModels, SHARING_SECONDS);
  const specs = entries.map(({ spec }) => spec);
  const byMatrix = groupsOf(study, specs).flatMap((group) =>
    join(
      group.map((at) => [entries[at]]),
      mayShare,
    ),
  );
  const byFit = join(byMatrix, (joined) => {
    const { file } = joined[0].spec;
    return unfitted.has(file) && joined.every(({ spec }) => spec.file === file) && mayShare(joined);
  });
  const most = Math.min(mostModels, Math.ceil(entries.length / FEWEST_CHUNKS));
  return join(byFit, (joined) => isWithin(joined, unfitted, most, CHUNK_SECONDS));
}
