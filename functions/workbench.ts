import { LRUCache } from "lru-cache";
import { InputError } from "../core/errors.ts";
import { readModel } from "../core/formats/read-model.ts";
import { SolverPool } from "../core/pool/solver-pool.ts";
import type { Model } from "../core/splines/model.ts";
import { Families } from "../core/study/families.ts";
import { memberOf } from "../core/study/family.ts";
import { failedRow, type Row } from "../core/study/row.ts";
import { solveCase } from "../core/study/solve-case.ts";
import { PlanCache } from "../shared-cache/plan-cache.ts";
import { sha256 } from "../shared-cache/plan-file.ts";
import { inputKey, resultKey } from "./run/layout.ts";
import type { Entry } from "./run/records.ts";
import type { Round } from "./run/round.ts";
import { PREFIX } from "./settings.ts";
import type { Meter } from "./usage.ts";

export interface WorkbenchOptions {
  threads?: number;
  memoryMb: number;
  log(line: string): void;
}

export class Workbench {
  readonly #meter: Meter;
  readonly #options: WorkbenchOptions;
  readonly #plans: PlanCache;
  readonly #families = new LRUCache<string, { families: Families; founded: Set<number> }>({ max: 4 });
  #pool?: SolverPool;

  constructor(meter: Meter, options: WorkbenchOptions) {
    this.#meter = meter;
    this.#options = options;
    this.#plans = new PlanCache(meter.store, PREFIX.plans, (source, key) => {
      meter.add(source === "downloaded" ? "plansDownloaded" : "plansBuilt");
      options.log(`${source} ${key}`);
    });
  }

  async found(round: Round, founders: number[]): Promise<Families> {
    const manifest = await round.manifest();
    const known = this.#families.get(round.id.run) ?? {
      families: new Families(manifest.study, { planFor: (spec) => this.#plans.planFor(spec) }),
      founded: new Set<number>(),
    };
    this.#families.set(round.id.run, known);
    for (const founder of founders.filter((each) => !known.founded.has(each))) {
      const entry = manifest.founders[founder];
      await known.families.prepare(memberOf(await this.#load(entry)), entry.spec.file);
      known.founded.add(founder);
    }
    return known.families;
  }

  async solve(round: Round, entries: Entry[], _signal: AbortSignal): Promise<Row[]> {
    const { solver, output } = (await round.manifest()).study;
    const families = await this.found(round, [...new Set(entries.flatMap(({ founder }) => founder ?? []))]);
    this.#pool ??= new SolverPool({ threads: this.#options.threads, memoryBytes: this.#options.memoryMb * 2 ** 20 });
    const pool = this.#pool;
    return Promise.all(
      entries.map(async (entry) => {
        try {
          const member = memberOf(await this.#load(entry));
          const prepared = await families.prepare(member, entry.spec.file);
          const { row, files } = await solveCase(pool, { ...entry.spec, ...prepared, member, solver, output });
          for (const file of files) {
            const content = file.content();
            const whole = typeof content === "string" || content instanceof Uint8Array;
            await round.store.put(
              resultKey(round.id.run, entry.index, file.name),
              whole ? content : [...content].join(""),
            );
          }
          return row;
        } catch (error) {
          return failedRow(entry.spec, error);
        }
      }),
    );
  }

  async close(): Promise<void> {
    await this.#pool?.close();
  }

  async #load({ inputs, error }: Entry): Promise<Model> {
    if (error !== undefined) throw new InputError(error);
    const [[, hash]] = inputs;
    const bytes = await this.#meter.store.get(inputKey(hash));
    if (bytes && sha256(bytes) === hash) return readModel(bytes);
    throw new InputError(`its copy in the bucket is missing or damaged. Delete ${inputKey(hash)} and submit again`);
  }
}
