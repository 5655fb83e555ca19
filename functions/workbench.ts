import { LRUCache } from "lru-cache";
import { InputError } from "../core/base/errors.ts";
import { FitPool } from "../core/fitting/pool/fit-pool.ts";
import { failedRow, type Row } from "../core/study/cases/row.ts";
import { Members } from "../core/study/family/member-source.ts";
import { Families } from "../core/study/family/registry.ts";
import type { Study } from "../core/study/schema/schema.ts";
import { solveCases } from "../core/study/solving/scheduler.ts";
import type { ResultFile } from "../core/study/solving/solve-case.ts";
import { SolverPool } from "../core/study/threads/solver-pool.ts";
import { PlanCache } from "../shared-cache/plan-cache.ts";
import { fitsIn, sourcesIn } from "./run/inputs.ts";
import { resultKey } from "./run/layout.ts";
import type { Entry } from "./run/records.ts";
import type { Round } from "./run/round.ts";
import { PREFIX } from "./settings.ts";
import type { Meter } from "./usage.ts";

export interface WorkbenchOptions {
  threads?: number;
  memoryMb: number;
  log(line: string): void;
}

async function storeFiles(round: Round, index: number, files: ResultFile[]): Promise<void> {
  for (const file of files) {
    const content = file.content();
    const whole = typeof content === "string" || content instanceof Uint8Array;
    await round.store.put(
      resultKey(round.id.run, index, file.name),
      whole ? content : Buffer.concat(Array.from(content, (piece) => Buffer.from(piece))),
    );
  }
}

/** What a worker keeps between messages: its threads, its plans, and the families of the last few runs. */
export class Workbench {
  readonly #meter: Meter;
  readonly #options: WorkbenchOptions;
  readonly #plans: PlanCache;
  readonly #families = new LRUCache<string, { families: Families; founded: Set<number> }>({ max: 4 });
  #fits?: FitPool;
  #pool?: SolverPool;

  constructor(meter: Meter, options: WorkbenchOptions) {
    this.#meter = meter;
    this.#options = options;
    this.#plans = new PlanCache(meter.store, PREFIX.plans, (source, key) => {
      meter.add(source === "downloaded" ? "plansDownloaded" : "plansBuilt");
      options.log(`${source} ${key}`);
    });
  }

  /** The run's families, with the given ones founded on their first models, as in a local run. */
  async found(round: Round, founders: number[]): Promise<Families> {
    const manifest = await round.manifest();
    const known = this.#families.get(round.id.run) ?? {
      families: new Families(manifest.study, { memoryBytes: Infinity, planFor: (spec) => this.#plans.planFor(spec) }),
      founded: new Set<number>(),
    };
    this.#families.set(round.id.run, known);
    for (const founder of founders.filter((each) => !known.founded.has(each))) {
      const entry = manifest.founders[founder];
      await known.families.prepare(
        await this.#membersOf(manifest.study, [entry]).get(entry.spec.file),
        entry.spec.file,
      );
      known.founded.add(founder);
    }
    return known.families;
  }

  /** A row for each entry, with its files stored. After an abort, the rows are not to be used. */
  async solve(round: Round, entries: Entry[], signal: AbortSignal): Promise<Row[]> {
    const { study } = await round.manifest();
    const families = await this.found(round, [...new Set(entries.flatMap(({ founder }) => founder ?? []))]);
    this.#pool ??= new SolverPool({ threads: this.#options.threads, memoryBytes: this.#options.memoryMb * 2 ** 20 });
    const sound = entries.filter(({ error }) => error === undefined);
    const rows = new Map<Entry, Row>();
    await solveCases({
      ...{ study, families, signal, pool: this.#pool, members: this.#membersOf(study, sound) },
      cases: sound.map(({ spec }) => spec),
      store: (files, at) => storeFiles(round, sound[at].index, files),
      onRow: (row, at) => void rows.set(sound[at], row),
    });
    return entries.map((entry) => rows.get(entry) ?? failedRow(entry.spec, new InputError(entry.error)));
  }

  async close(): Promise<void> {
    const pools = [this.#pool, this.#fits];
    this.#pool = this.#fits = undefined;
    await Promise.all(pools.map((pool) => pool?.close()));
  }

  #membersOf(study: Study, entries: Entry[]): Members {
    const { store } = this.#meter;
    this.#fits ??= new FitPool({ threads: this.#options.threads });
    return new Members(study, { read: sourcesIn(store, entries), fits: this.#fits, fitCache: fitsIn(store) });
  }
}
