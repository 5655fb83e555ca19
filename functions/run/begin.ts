import { serviceTime } from "../../shared-cache/aws.ts";
import { sendTasks } from "../messages.ts";
import { type Meter, totalUsage } from "../usage.ts";
import { chunksOf } from "./chunks.ts";
import { unfittedIn } from "./inputs.ts";
import type { Entry, Manifest } from "./records.ts";
import type { Round } from "./round.ts";

/** `usage` is that of the rounds before. */
export type RoundFacts = Omit<Manifest, "formatVersion" | "submitted" | "models" | "chunks">;

/** Stores a round of `entries`, with at most `mostModels` to a message. Gives the number of chunks. */
export async function createRound(
  round: Round,
  meter: Meter,
  facts: RoundFacts,
  entries: Entry[],
  mostModels?: number,
): Promise<number> {
  const chunks = chunksOf(facts.study, entries, await unfittedIn(round.store, entries), mostModels);
  const usage = totalUsage([facts.usage, meter.take()]);
  const submitted = new Date(serviceTime()).toISOString();
  await round.create({ ...facts, submitted, models: entries.length, chunks: chunks.length, usage }, chunks);
  return chunks.length;
}

/** From then on the round needs no client. */
export const enqueueRound = (round: Round, { queue }: Meter): Promise<void> =>
  sendTasks(queue, round.id, [{ kind: "coordinate" }]);
