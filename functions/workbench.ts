import { LRUCache } from "lru-cache";
import pLimit from "p-limit";
import { isTimeShortfall } from "../core/analysis/accuracy/shortfall.ts";
import { InputError } from "../core/base/errors.ts";
import { FitPool } from "../core/fitting/pool/fit-pool.ts";
import type { Case } from "../core/study/cases/expand.ts";
import { failedRow, type Row } from "../core/study/cases/row.ts";
import { type AnyMember, isSolid } from "../core/study/family/member.ts";
import { Members } from "../core/study/family/member-source.ts";
import type { Artifacts } from "../core/study/family/mesh-choice.ts";
import { type StepPool, sweepTaskOf } from "../core/study/reduced/sweeps.ts";
import type { Study } from "../core/study/schema/schema.ts";
import type { ResultFile } from "../core/study/solving/result-files.ts";
import { solveCases } from "../core/study/solving/scheduler.ts";
import type { SweepTask } from "../core/study/threads/sweep-task.ts";
import { PlanCache } from "../shared-cache/plan-cache.ts";
import { type ObjectStore, ServiceError } from "../shared-cache/store.ts";
import { Reducers } from "./reducers.ts";
import { asOwnFault, NoFounder, RoundFamilies } from "./round-families.ts";
import { fitsIn, Inputs } from "./run/inputs.ts";
import type { Batch, Entry } from "./run/records.ts";
import { storeResult } from "./run/results.ts";
import type { Round } from "./run/round.ts";
import type { SweepRecord } from "./run/sweeps.ts";
import { PREFIX } from "./settings.ts";
import { SolverThreads } from "./solver-threads.ts";
import type { Meter } from "./usage.ts";
import { solverMemory } from "./worker-families.ts";

/** The plans of further families are stored by the first worker that needs them. */
const PLANS_AHEAD = 8;

export interface WorkbenchOptions {
  threads?: number;
  memoryMb: number;
  log(line: string): void;
}

export type Solved = Pick<Batch, "rows" | "strays">;

/** Readings of `Date.now`. */
export interface Times {
  /** Once a model is done, none starts after this. */
  lastStart?: number;
  /** Accuracy control stops here. */
  deadline?: number;
}

/** What a worker keeps between messages: its threads, plans and inputs, and the families of the last few rounds. */
export class Workbench {
  readonly #meter: Meter;
  readonly #options: WorkbenchOptions;
  readonly #plans: PlanCache;
  readonly #artifacts: Artifacts;
  readonly #inputs: Inputs;
  readonly #reducers: Reducers;
  readonly #threads: SolverThreads;
  readonly #families = new LRUCache<string, RoundFamilies>({ max: 4 });
  readonly #oneFile = pLimit(2);
  #fits?: FitPool;

  constructor(meter: Meter, openBucket: (name: string) => ObjectStore, options: WorkbenchOptions) {
    const { store } = meter;
    this.#meter = meter;
    this.#options = options;
    this.#inputs = new Inputs(store, (name) => meter.counted(openBucket(name)));
    this.#threads = new SolverThreads(options.threads);
    this.#artifacts = {
      get: (key) => store.get(PREFIX.plans + key),
      put: (key, bytes) => store.put(PREFIX.plans + key, bytes),
    };
    this.#reducers = new Reducers(this.#artifacts);
    this.#plans = new PlanCache(store, PREFIX.plans, (source, key) => {
      meter.add(source === "downloaded" ? "plansDownloaded" : "plansBuilt");
      options.log(`${source} ${key}`);
    });
  }

  /** With `choosing`, also the first family's mesh under accuracy control, which takes a solve. */
  async storePlans(round: Round, choosing?: Times): Promise<void> {
    const families = await this.#familiesOf(round);
    const { founders } = await round.manifest();
    await this.#threads.use(await this.#memoryFor(round), choosing?.deadline, async (pool) => {
      for (const [place, founder] of founders.slice(0, PLANS_AHEAD).entries()) {
        const member = await families.found(founder);
        if (!member || isSolid(member)) continue;
        await families.prepare(member, founder.spec.file, choosing && place === 0 ? pool : undefined).catch((error) => {
          // Its members will each say why.
          if (error instanceof ServiceError || !(error instanceof InputError)) throw error;
        });
      }
    });
  }

  /**
   * Rows for the entries, with their files stored. Throws where storage fails, for which no model is to blame. After an
   * abort, the rows are not to be used.
   */
  async solve(round: Round, entries: Entry[], signal: AbortSignal, times: Times): Promise<Solved> {
    const { study } = await round.manifest();
    const families = await this.#familiesOf(round);
    const rows = new Map<number, Row>();
    for (const { index, spec, error } of entries) if (error) rows.set(index, failedRow(spec, new InputError(error)));
    const sound = entries.filter(({ index }) => !rows.has(index));
    const members = this.membersOf(study, sound);
    const unfounded = new Map<string, NoFounder>();
    const basesOf = async (spec: Case): Promise<AnyMember[]> => {
      const bases = await members.basesOf(spec).catch(asOwnFault);
      const entry = sound.find((each) => each.spec.file === spec.file) ?? sound[0];
      await families.receive(bases[0], entry).catch((error) => {
        if (error instanceof NoFounder) unfounded.set(spec.file, error);
        throw error;
      });
      return bases;
    };
    const enough = new AbortController();
    let outage: Error | undefined;
    await this.#threads.use(await this.#memoryFor(round), times.deadline, (pool) =>
      solveCases({
        ...{ study, families, pool, signal: AbortSignal.any([signal, enough.signal]) },
        members: { basesOf, lookahead: members.lookahead, get: (file) => members.get(file) },
        reducerFor: (file, started) => this.#reducers.of(round, file, started, pool),
        cases: sound.map(({ spec }) => spec),
        store: (files, at) => this.#storeFiles(round, sound[at].index, files),
        onRow: (row, at) => {
          // It may have more time in a message of its own.
          if (entries.length === 1 || !row.warnings.some(isTimeShortfall)) rows.set(sound[at].index, row);
          if (row.status === "failed") outage ??= this.#meter.outageBehind(row.error);
          if (outage || Date.now() > (times.lastStart ?? Infinity)) enough.abort();
        },
      }),
    );
    if (outage) throw outage;
    const strays = sound.flatMap(({ index, spec }) => {
      const stray = rows.has(index) && unfounded.get(spec.file);
      return stray ? { index, family: stray.family, seconds: stray.seconds } : [];
    });
    return { rows: [...rows], strays };
  }

  /** Works on the cases of one model. Nothing where they share no mesh, or are at fault: their rows will say why. */
  async onSweep<T>(
    round: Round,
    { entry, syllabus }: SweepRecord,
    { deadline }: Times,
    work: (pool: StepPool, task: SweepTask, artifacts: Artifacts) => Promise<T>,
  ): Promise<T | undefined> {
    const [{ study }, families] = [await round.manifest(), await this.#familiesOf(round)];
    let output: T | undefined;
    try {
      const bases = await this.membersOf(study, [entry]).basesOf(entry.spec);
      await families.receive(bases[0], entry);
      await this.#threads.use(await this.#memoryFor(round), deadline, async (pool) => {
        const prepared = await families.prepare(bases[0], entry.spec.file, pool);
        const task = await sweepTaskOf(study, { bases, prepared }, syllabus, pool, this.#artifacts);
        output = task && (await work(pool, task, this.#artifacts));
      });
    } catch (error) {
      if (error instanceof ServiceError || !(error instanceof InputError)) throw error;
    }
    return output;
  }

  membersOf(study: Study, entries: Pick<Entry, "inputs">[]): Members {
    this.#fits ??= new FitPool({ threads: this.#options.threads });
    const supply = { read: this.#inputs.readerOf(entries), fits: this.#fits, fitCache: fitsIn(this.#meter.store) };
    return new Members(study, supply);
  }

  /** Before other work that needs much memory. */
  releaseSolver(): Promise<void> {
    return this.#threads.release();
  }

  async close(): Promise<void> {
    const fits = this.#fits;
    this.#fits = undefined;
    await Promise.all([this.#threads.close(), fits?.close()]);
  }

  async #memoryFor(round: Round): Promise<number> {
    const { study, formatVersion } = await round.manifest();
    const { memoryMb } = this.#options;
    return formatVersion === 1 ? memoryMb * 2 ** 20 : solverMemory(study, memoryMb);
  }

  async #storeFiles(round: Round, index: number, files: ResultFile[]): Promise<void> {
    for (const file of files) this.#meter.add("resultBytes", await this.#oneFile(storeResult, round, index, file));
  }

  async #familiesOf(round: Round): Promise<RoundFamilies> {
    const manifest = await round.manifest();
    const options = { planFor: this.#plans.planFor.bind(this.#plans), artifacts: this.#artifacts };
    const families =
      this.#families.get(round.key("")) ??
      new RoundFamilies(manifest, options, (entries) => this.membersOf(manifest.study, entries));
    this.#families.set(round.key(""), families);
    return families;
  }
}
