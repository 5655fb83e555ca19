import type { Row } from "../../core/study/cases/row.ts";
import { SUMMARY_JSON, type Summary } from "../../report/summary.ts";
import type { ObjectStore } from "../../shared-cache/store.ts";
import { inParallel, range } from "../parallel.ts";
import { RECORD, type RoundId, roundKey } from "./layout.ts";
import { type End, type Entry, type Manifest, needRecord, readRecord, type Stop, writeRecord } from "./records.ts";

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
  async create(manifest: Manifest, chunks: Entry[][]): Promise<void> {
    await inParallel(range(Math.ceil(chunks.length / CHUNKS_PER_PAGE)), (page) =>
      writeRecord<Page>(this.store, this.#pageKey(page), {
        chunks: chunks.slice(page * CHUNKS_PER_PAGE, (page + 1) * CHUNKS_PER_PAGE),
      }),
    );
    await writeRecord(this.store, this.key(RECORD.manifest), manifest);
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
    return writeRecord(this.store, this.key(RECORD.stop), stop);
  }

  ended(): Promise<End | undefined> {
    return readRecord(this.store, this.key(RECORD.end));
  }

  /** A row for every model of the run, once the round has ended. */
  async rows(): Promise<Row[]> {
    return (await needRecord<Summary>(this.store, this.key(SUMMARY_JSON))).models;
  }

  /** The round before (-1) or after (1). */
  neighbour(step: number): Round {
    return new Round(this.store, { ...this.id, round: this.id.round + step });
  }

  #pageKey(page: number): string {
    return this.key(`chunks/${page}.json`);
  }

  #readPage(page: number): Promise<Page> {
    return needRecord(this.store, this.#pageKey(page));
  }
}
