/**
 * How a round knows that it is finished, with no counter and no polling. Whoever stores a batch of rows lists its
 * group; whoever sees the group full merges it into one batch of the level above, and goes on there. Listings are
 * strongly consistent, so the last writer always sees its group full, and every step may be repeated.
 */
import { inParallel } from "../parallel.ts";
import { totalUsage } from "../usage.ts";
import { type Batch, needRecord } from "./records.ts";
import type { Round } from "./round.ts";

/** A group's keys differ only in their last two digits, so that a prefix lists it. */
const GROUP_DIGITS = 2;
const GROUP = 10 ** GROUP_DIGITS;

/** Level 0 holds the single models of split chunks, level 1 chunks, level 2 groups of chunks, and so on. */
export interface Place {
  level: number;
  index: number;
}

export const chunkPlace = (chunk: number): Place => ({ level: 1, index: chunk });
export const singlePlace = (chunk: number, position: number): Place => ({ level: 0, index: chunk * GROUP + position });

/** A batch's key carries its counts, so that a listing gives the progress. */
interface Listed {
  key: string;
  index: number;
  solved: number;
  failed: number;
}

const levelPrefix = (round: Round, level: number): string => round.key(`rows/${level}/`);
const stemOf = (round: Round, { level, index }: Place): string =>
  levelPrefix(round, level) + String(index).padStart(10, "0");

const batchesAt = (level: number, chunks: number): number => Math.ceil(chunks / GROUP ** (level - 1));

/** One for each place, in order. Where repeats left several, the one with the fewest failures. */
async function listBatches(round: Round, prefix: string, after?: string): Promise<Listed[]> {
  const found = new Map<number, Listed>();
  for (const key of await round.store.list(prefix, after)) {
    const match = /(\d+)-(\d+)-(\d+)\.json$/.exec(key);
    if (!match) continue;
    const [index, solved, failed] = match.slice(1).map(Number);
    if (failed < (found.get(index)?.failed ?? Infinity)) found.set(index, { key, index, solved, failed });
  }
  return [...found.values()];
}

/** The stored batches of a level, from the place `from` on. */
export const listFrom = (round: Round, from: Place): Promise<Listed[]> =>
  listBatches(round, levelPrefix(round, from.level), stemOf(round, from));

/** Models of a split chunk count twice once it is whole. */
export async function roughlySolved(round: Round): Promise<number> {
  const levels = await Promise.all([0, 1].map((level) => listFrom(round, { level, index: 0 })));
  return levels.flat().reduce((sum, { solved }) => sum + solved, 0);
}

export async function isStored(round: Round, place: Place): Promise<boolean> {
  return (await listBatches(round, stemOf(round, place))).length > 0;
}

export function storeBatch(round: Round, place: Place, batch: Batch): Promise<void> {
  const solved = batch.rows.filter(([, row]) => row.status === "ok").length;
  const failed = batch.rows.length - solved - (batch.strays?.length ?? 0);
  return round.write(`${stemOf(round, place)}-${solved}-${failed}.json`, batch);
}

async function merge(round: Round, listed: Listed[]): Promise<Batch> {
  const batches = await inParallel(listed, ({ key }) => needRecord<Batch>(round.store, key));
  return {
    rows: batches.flatMap(({ rows }) => rows),
    strays: batches.flatMap(({ strays = [] }) => strays),
    usage: totalUsage(batches.map(({ usage }) => usage)),
  };
}

function topLevel(chunks: number): number {
  let level = 1;
  while (batchesAt(level, chunks) > GROUP) level++;
  return level;
}

/** Merges upwards from a stored batch as far as groups are full. True where the whole round is. */
export async function climb(round: Round, place: Place): Promise<boolean> {
  const { chunks } = await round.manifest();
  const above = { level: place.level + 1, index: Math.floor(place.index / GROUP) };
  const size =
    place.level === 0
      ? (await round.chunk(above.index)).length
      : Math.min(GROUP, batchesAt(place.level, chunks) - above.index * GROUP);
  const group = await listBatches(round, stemOf(round, place).slice(0, -GROUP_DIGITS));
  if (group.length < size) return false;
  if (place.level === topLevel(chunks)) return true;
  if (!(await isStored(round, above))) await storeBatch(round, above, await merge(round, group));
  return climb(round, above);
}

/** Every row that the round has stored, each read from the highest batch that holds it. */
export async function gather(round: Round): Promise<Batch> {
  const { chunks } = await round.manifest();
  const chosen: Listed[] = [];
  let covered = new Set<number>();
  for (let level = topLevel(chunks); level >= 0; level--) {
    const listed = await listFrom(round, { level, index: 0 });
    for (const batch of listed) if (!covered.has(Math.floor(batch.index / GROUP))) chosen.push(batch);
    covered = new Set(listed.map(({ index }) => index));
    if (level > 0 && listed.length === batchesAt(level, chunks)) break;
  }
  return merge(round, chosen);
}
