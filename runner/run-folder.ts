import { copyFileSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../core/base/errors.ts";
import type { Case } from "../core/study/cases/expand.ts";
import type { Row } from "../core/study/cases/row.ts";
import { type ResultFile, stemOfResult } from "../core/study/solving/result-files.ts";
import type { ReportInput } from "../report/input.ts";
import { SUMMARY_JSON, type Summary } from "../report/summary.ts";
import { fileError } from "./files.ts";
import { ResultFolder } from "./result-folder.ts";
import { type EarlierRow, earlierRows } from "./resume.ts";
import type { RowInputs } from "./row-inputs.ts";

/** Where a run works while the results of a finished one stand in its folder. */
export const UNFINISHED = "isofleet-unfinished";

/** Such a file names others, and cannot follow its row to a new name. */
const NAMES_OTHERS = /\.pvd$/;

export function holdsFinishedRun(path: string): boolean {
  try {
    return JSON.parse(readFileSync(join(path, SUMMARY_JSON), "utf8")).complete === true;
  } catch {
    return false;
  }
}

/** The folder of `isofleet run`. Finished results in it stay whole, files and all, until this run has finished too. */
export class RunFolder {
  readonly #path: string;
  readonly #stagePath: string;
  readonly #final: ResultFolder;
  readonly #stage?: ResultFolder;
  readonly #staged = new Set<string>();
  #promoted = false;

  constructor(path: string, spared: string[], summary: () => Summary) {
    this.#path = path;
    this.#stagePath = join(path, UNFINISHED);
    this.#final = new ResultFolder(path, spared, summary);
    if (holdsFinishedRun(path)) this.#stage = new ResultFolder(this.#stagePath, [], summary);
  }

  /** For each case, an earlier row that has its inputs. */
  resume(cases: Case[], inputs: RowInputs): (Row | undefined)[] {
    const folders = this.#stage ? [this.#path, this.#stagePath] : [this.#path];
    const earlier = folders.flatMap((folder) => earlierRows(folder, inputs));
    const byName = new Map(earlier.map((each) => [each.digest + each.row.name, each]));
    // Values added to a sweep renumber its cases.
    const movable = this.#stage ? earlier.filter(({ folder }) => folder === this.#path) : [];
    const byDigest = new Map(movable.map((each) => [each.digest, each]));
    const found = cases.map((each) => {
      const digest = inputs.digestOf(each);
      return byName.get(digest + each.name) ?? byDigest.get(digest);
    });
    return found.map((match, index) => match && this.#keep(match, cases[index]));
  }

  async store(files: ResultFile[]): Promise<void> {
    if (!this.#stage) return this.#final.store(files);
    for (const path of files.map(({ name }) => join(this.#path, name))) {
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory())
        throw new InputError(`${path} cannot be written: a folder has that name`);
    }
    await this.#stage.store(files);
    for (const { name } of files) this.#staged.add(name);
  }

  finished(row: Row): void {
    (this.#stage ?? this.#final).finished(row);
  }

  /** Puts a whole run's results in the place of any earlier ones. */
  async complete(rows: Row[], report?: Omit<ReportInput, "readFile">): Promise<void> {
    if (this.#stage) {
      await this.#stage.close();
      this.#promote(rows);
    }
    this.#promoted = true;
    rmSync(this.#stagePath, { recursive: true, force: true });
    await this.#final.report(report);
  }

  async close(): Promise<void> {
    if (!this.#promoted) await this.#stage?.close();
    await this.#final.close();
  }

  #keep({ row, folder }: EarlierRow, { name, file, stem }: Case): Row | undefined {
    const [oldStem] = row.files.map(stemOfResult).sort((a, b) => a.length - b.length);
    const files = row.files.map((old) => stem + old.slice(oldStem.length));
    const moves = files.some((fresh, at) => fresh !== row.files[at]);
    if (moves && (!this.#stage || folder !== this.#path || files.some((each) => NAMES_OTHERS.test(each)))) return;
    if (moves) this.#stage?.disown();
    for (const [at, fresh] of files.entries()) {
      if (moves) copyFileSync(join(folder, row.files[at]), join(this.#stagePath, fresh));
      if (moves || folder === this.#stagePath) this.#staged.add(fresh);
      // Another unfinished run's file of that name would be taken for this row's.
      else if (this.#stage) rmSync(join(this.#stagePath, fresh), { force: true });
    }
    return { ...row, name, file, files };
  }

  #promote(rows: Row[]): void {
    try {
      // Were the process killed among the moves, the old rows would stand beside new files.
      rmSync(join(this.#path, SUMMARY_JSON), { force: true });
      for (const name of this.#staged) renameSync(join(this.#stagePath, name), join(this.#path, name));
    } catch (error) {
      throw fileError(`the results cannot be moved from ${this.#stagePath}`, error);
    }
    for (const row of rows) this.#final.finished(row);
    this.#final.writeSummary();
  }
}
