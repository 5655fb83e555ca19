import { mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../core/base/errors.ts";
import type { ResultFile } from "../core/study/solving/result-files.ts";
import { fileError } from "./files.ts";

const DRAFTS = ".isofleet-drafts-";
let foldersOpened = 0;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/**
 * A folder in which a file appears whole or not at all. Files are drafted in a hidden folder, the only thing that a
 * killed process can leave behind, and the next run clears that. Nothing is synced: it would cost more than a solve.
 */
export class AtomicFolder {
  readonly path: string;
  readonly #drafts: string;
  readonly #created: boolean;
  readonly #writes = new Set<Promise<unknown>>();
  #count = 0;
  #closed = false;

  constructor(path: string) {
    if (path === "") throw new InputError("the folder for the results has no name. Give one, as in --out results");
    this.path = path;
    this.#drafts = join(path, `${DRAFTS}${process.pid}-${foldersOpened++}`);
    try {
      this.#created = mkdirSync(path, { recursive: true }) !== undefined;
      for (const name of readdirSync(path)) {
        const abandoned = name.startsWith(DRAFTS) && !isRunning(Number.parseInt(name.slice(DRAFTS.length), 10));
        if (abandoned) rmSync(join(path, name), { recursive: true, force: true });
      }
      mkdirSync(this.#drafts, { recursive: true });
    } catch (error) {
      throw fileError(`${path}: results cannot be written to this folder`, error);
    }
  }

  /** Drafts all of `files` and then shows them together. Once the folder is closed, it writes nothing. */
  async write(files: ResultFile[]): Promise<void> {
    const drafts = files.map(() => this.#nextDraft());
    let name = "";
    try {
      for (const [index, file] of files.entries()) {
        if (this.#closed) return;
        name = file.name;
        const writing = writeFile(drafts[index], file.content());
        this.#writes.add(writing);
        await writing.finally(() => this.#writes.delete(writing));
      }
      if (this.#closed) return;
      for (const [index, file] of files.entries()) {
        name = file.name;
        renameSync(drafts[index], join(this.path, name));
      }
    } catch (error) {
      for (const draft of drafts) rmSync(draft, { force: true });
      throw fileError(`${join(this.path, name)} cannot be written`, error);
    }
  }

  writeNow(name: string, text: string): void {
    try {
      const draft = this.#nextDraft();
      writeFileSync(draft, text);
      renameSync(draft, join(this.path, name));
    } catch (error) {
      throw fileError(`${join(this.path, name)} cannot be written`, error);
    }
  }

  /** Drops the drafts, and the folder itself where it is new and nothing was written. */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled(this.#writes);
    rmSync(this.#drafts, { recursive: true, force: true });
    if (this.#created && readdirSync(this.path).length === 0) rmdirSync(this.path);
  }

  #nextDraft(): string {
    return join(this.#drafts, String(this.#count++));
  }
}
