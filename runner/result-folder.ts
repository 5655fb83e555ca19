import { readFileSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { foldName } from "../core/study/cases/names.ts";
import type { Row } from "../core/study/cases/row.ts";
import type { ResultFile } from "../core/study/solving/result-files.ts";
import { REPORT_HTML, type ReportInput } from "../report/input.ts";
import { SUMMARY_CSV, SUMMARY_JSON, type Summary, summaryCsv, summaryJson } from "../report/summary.ts";
import { AtomicFolder } from "./atomic-folder.ts";
import { isResultFile } from "./own-files.ts";

const SHORTEST_PAUSE_MS = 200;
/** The pause between two summaries is this many times as long as one takes, so a long run spends 2% on them. */
const PAUSE_FACTOR = 50;

const filesOf = (row: Row): string[] => (row.status === "ok" ? row.files : []);

/** The files that the last run into this folder wrote, by the name of their row. */
function earlierFiles(path: string): Map<string, string[]> {
  try {
    const { models }: Summary = JSON.parse(readFileSync(join(path, SUMMARY_JSON), "utf8"));
    return new Map(models.map((row) => [row.name, filesOf(row).map((name) => basename(name))]));
  } catch {
    return new Map();
  }
}

/** The results of a run on disk. The summary follows the run, so that a killed process loses only its last moments. */
export class ResultFolder {
  readonly #folder: AtomicFolder;
  readonly #summary: () => Summary;
  readonly #earlier: Map<string, string[]>;
  readonly #spared: Set<string>;
  readonly #written = new Set<string>();
  #timer?: NodeJS.Timeout;
  #nextSummary = 0;
  #behind = false;
  #disowned = false;

  constructor(path: string, spared: string[], summary: () => Summary) {
    this.#folder = new AtomicFolder(path);
    this.#summary = summary;
    this.#earlier = earlierFiles(path);
    this.#spared = new Set(spared);
  }

  store(files: ResultFile[]): Promise<void> {
    this.disown();
    if (this.#earlier.size > 0) for (const { name } of files) this.#written.add(name);
    return this.#folder.write(files);
  }

  /** Replaces an earlier run's summary before any file that it lists, so that no row is resumed with another's file. */
  disown(): void {
    if (!this.#disowned && this.#earlier.size > 0) this.writeSummary();
    this.#disowned = true;
  }

  finished(row: Row): void {
    if (this.#earlier.size > 0) for (const name of filesOf(row)) this.#written.add(name);
    // An older field beside a newer row would be taken for its result.
    for (const name of this.#earlier.get(row.name) ?? []) {
      if (this.#written.has(name) || this.#spared.has(foldName(name))) continue;
      const path = join(this.#folder.path, name);
      if (isResultFile(path)) rmSync(path, { force: true });
    }
    this.#behind = true;
    this.#timer ??= setTimeout(() => this.#checkpoint(), Math.max(0, this.#nextSummary - performance.now()));
  }

  /** Writes the report, or with no input removes an earlier run's, which would be taken for this one's. */
  async report(input?: Omit<ReportInput, "readFile">): Promise<void> {
    const { path } = this.#folder;
    if (!input) {
      if (isResultFile(join(path, REPORT_HTML))) rmSync(join(path, REPORT_HTML));
      return;
    }
    const { makeReport } = await import("../report/report.ts");
    this.#folder.writeNow(REPORT_HTML, await makeReport({ ...input, readFile: (name) => readFile(join(path, name)) }));
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    try {
      if (this.#behind) this.writeSummary();
    } finally {
      await this.#folder.close();
    }
  }

  #checkpoint(): void {
    this.#timer = undefined;
    const start = performance.now();
    try {
      this.writeSummary();
    } catch {
      // `close` tries again, and reports the cause.
    }
    const end = performance.now();
    this.#nextSummary = end + Math.max(SHORTEST_PAUSE_MS, PAUSE_FACTOR * (end - start));
  }

  writeSummary(): void {
    const summary = this.#summary();
    this.#folder.writeNow(SUMMARY_JSON, summaryJson(summary));
    this.#folder.writeNow(SUMMARY_CSV, summaryCsv(summary));
    this.#behind = false;
  }
}
