import type { Row } from "../../core/study/cases/row.ts";
import { SUMMARY_JSON, type Summary } from "../../report/summary.ts";
import type { ObjectStore } from "../../shared-cache/store.ts";
import { inParallel, range } from "../parallel.ts";
import { totalUsage } from "../usage.ts";
import { RECORD, type RoundId, roundKey } from "./layout.ts";
import {
  type End,
  type Entry,
  FORMAT_VERSION,
  type Manifest,
  needRecord,
  readRecord,
  type Stop,
  writeRecord,
} from "./records.ts";

const CHUNKS_PER_PAGE = 50;

interface Page {
  chunks: Entry[][];
}

/** The records of one round of a run. Those that never change are read once. */
export class Round {
  readonly id: RoundId;
  readonly store: ObjectStore;
  #manifest?: Manifest;
  #page?: { number: number } & Page;

  constructor(store: ObjectStore, { run, round }: RoundId) {
    this.store = store;
    this.id = { run, round };
  }

  key(name: string): string {
    return roundKey(this.id, name);
  }

  /** The manifest goes last: a round that has one is whole. */
  async create(manifest: Omit<Manifest, "formatVersion">, chunks: Entry[][]): Promise<void> {
    await inParallel(range(Math.ceil(chunks.length / CHUNKS_PER_PAGE)), (page) =>
      this.write(this.#pageKey(page), {
        chunks: chunks.slice(page * CHUNKS_PER_PAGE, (page + 1) * CHUNKS_PER_PAGE),
      }),
    );
    await this.write(this.key(RECORD.manifest), { ...manifest, formatVersion: FORMAT_VERSION });
  }

  /** In the round's own version where that is known, so that the client that began it can read the record. */
  write(key: string, record: object): Promise<void> {
    return writeRecord(this.store, key, record, this.#manifest?.formatVersion ?? FORMAT_VERSION);
  }

  async exists(): Promise<boolean> {
    return this.#manifest !== undefined || this.store.has(this.key(RECORD.manifest));
  }

  async manifest(): Promise<Manifest> {
    this.#manifest ??= await needRecord<Manifest>(this.store, this.key(RECORD.manifest));
    return this.#manifest;
  }

  /** Empty where the round has no such chunk. */
  async chunk(chunk: number): Promise<Entry[]> {
    if (chunk >= (await this.manifest()).chunks) return [];
    const number = Math.floor(chunk / CHUNKS_PER_PAGE);
    const page = this.#page?.number === number ? this.#page : { number, ...(await this.#readPage(number)) };
    this.#page = page;
    return page.chunks[chunk % CHUNKS_PER_PAGE];
  }

  async entries(): Promise<Entry[]> {
    const count = Math.ceil((await this.manifest()).chunks / CHUNKS_PER_PAGE);
    return (await inParallel(range(count), (page) => this.#readPage(page))).flatMap(({ chunks }) => chunks.flat());
  }

  stopped(): Promise<Stop | undefined> {
    return readRecord(this.store, this.key(RECORD.stop));
  }

  /** From now on, workers drop the round's messages. */
  stop(stop: Stop): Promise<void> {
    return this.write(this.key(RECORD.stop), stop);
  }

  async ended(): Promise<End | undefined> {
    const record = await readRecord<End & { formatVersion: number }>(this.store, this.key(RECORD.end));
    if (!record) return undefined;
    const { formatVersion, ...end } = record;
    return { ...end, usage: totalUsage([end.usage]) };
  }

  /** With a row for every model of the run, once the round has ended. */
  summary(): Promise<Summary> {
    return needRecord(this.store, this.key(SUMMARY_JSON));
  }

  async rows(): Promise<Row[]> {
    return (await this.summary()).models;
  }

  /** The round before (-1) or after (1). */
  neighbour(step: number): Round {
    return new Round(this.store, { ...this.id, round: this.id.round + step });
  }

  /** This round, or the last of those that follow it. */
  async latest(): Promise<Round> {
    const next = this.neighbour(1);
    return (await next.exists()) ? next.latest() : this;
  }

  #pageKey(page: number): string {
    return this.key(`chunks/${page}.json`);
  }

  #readPage(page: number): Promise<Page> {
    return needRecord(this.store, this.#pageKey(page));
  }
}
