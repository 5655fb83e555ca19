import { randomUUID } from "node:crypto";
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join, relative, sep } from "node:path";
import type { Content, ObjectStore } from "./store.ts";

const DRAFT = ".isofleet-draft";

function absent(error: NodeJS.ErrnoException): undefined {
  if (!["ENOENT", "ENOTDIR", "EISDIR"].includes(error.code ?? "")) throw error;
}

/** Objects as files under a folder. */
export class DiskStore implements ObjectStore {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    return readFile(this.#pathOf(key)).catch(absent);
  }

  async has(key: string): Promise<boolean> {
    return (await stat(this.#pathOf(key)).catch(absent))?.isFile() ?? false;
  }

  async put(key: string, content: Content): Promise<void> {
    const path = this.#pathOf(key);
    const draft = join(dirname(path), randomUUID() + DRAFT);
    await mkdir(dirname(path), { recursive: true });
    try {
      await writeFile(draft, content);
      await rename(draft, path);
    } finally {
      await rm(draft, { force: true });
    }
  }

  async list(prefix: string, after = ""): Promise<string[]> {
    const folder = this.#pathOf(prefix.slice(0, prefix.lastIndexOf("/") + 1));
    const entries = await readdir(folder, { recursive: true, withFileTypes: true }).catch(absent);
    return (entries ?? [])
      .filter((entry) => entry.isFile() && !entry.name.endsWith(DRAFT))
      .map((entry) => relative(this.#folder, join(entry.parentPath, entry.name)).replaceAll(sep, "/"))
      .filter((key) => key.startsWith(prefix) && key > after)
      .sort();
  }

  async delete(key: string): Promise<void> {
    await rm(this.#pathOf(key), { force: true });
  }

  #pathOf(key: string): string {
    if (key.split(/[/\\]/).includes("..")) throw new Error(`the key ${key} leads out of the store`);
    return join(this.#folder, key);
  }
}
