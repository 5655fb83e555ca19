/**
 * What a round has used, whether or not that gave rows. Each process keeps its total in the key of one empty object,
 * which it replaces as it goes, so one listing gives the round's total at any time, and a death loses only seconds.
 */
import { randomUUID } from "node:crypto";
import { serviceTime } from "../../shared-cache/aws.ts";
import { DEFAULT_WORKER_MEMORY_MB } from "../settings.ts";
import { NO_USAGE, totalUsage, type Usage } from "../usage.ts";
import type { Round } from "./round.ts";

/** A busy worker posts at least this often. */
export const POST_SECONDS = 10;

const FIELDS = Object.keys(NO_USAGE) as (keyof Usage)[];

export interface Ledger {
  usage: Usage;
  /** When a worker last posted, or 0. */
  lastPost: number;
}

/** Beside the attempts, where workers may delete. */
const prefixOf = (round: Round): string => round.key("attempts/ledger/");

function keyOf(round: Round, account: string, time: number, usage: Usage): string {
  return prefixOf(round) + [account, time, ...FIELDS.map((field) => Number(usage[field].toFixed(4)))].join("_");
}

/** One process's line in a round's ledger. */
export class Account {
  readonly #round: Round;
  readonly #name = randomUUID();
  #total = NO_USAGE;
  #time = 0;
  #key?: string;

  constructor(round: Round) {
    this.#round = round;
  }

  /** What cannot be stored now is part of the next post. */
  async post(usage: Usage): Promise<void> {
    const { store } = this.#round;
    this.#total = totalUsage([this.#total, usage]);
    const time = Math.max(this.#time + 1, Math.round(serviceTime()));
    this.#time = time;
    const key = keyOf(this.#round, this.#name, time, this.#total);
    await store.put(key, "");
    // Posts may overlap. A key that stays behind is passed over by readers.
    const outdated = time === this.#time ? this.#key : key;
    if (time === this.#time) this.#key = key;
    if (outdated) await store.delete(outdated).catch(() => {});
  }
}

/** Charges what a dead attempt could not post. To repeat this charges nothing more. */
export async function postLoss(round: Round, attempt: string): Promise<void> {
  const { memoryMb = DEFAULT_WORKER_MEMORY_MB } = await round.manifest();
  const usage = totalUsage([{ gbSeconds: (POST_SECONDS * memoryMb) / 1024, messages: 1, lostAttempts: 1 }]);
  await round.store.put(keyOf(round, attempt, 0, usage), "");
}

export async function readLedger(round: Round): Promise<Ledger> {
  const prefix = prefixOf(round);
  const accounts = new Map<string, Usage>();
  let lastPost = 0;
  // An account's keys are listed in the order of their times.
  for (const key of await round.store.list(prefix)) {
    const [account, time, ...values] = key.slice(prefix.length).split("_");
    accounts.set(account, Object.fromEntries(FIELDS.map((field, at) => [field, Number(values[at]) || 0])) as Usage);
    lastPost = Math.max(lastPost, Number(time) || 0);
  }
  return { usage: totalUsage([...accounts.values()]), lastPost };
}
