import { promisify } from "node:util";
import { brotliDecompress } from "node:zlib";
import { LRUCache } from "lru-cache";
import { InputError } from "../../core/base/errors.ts";
import { checkFileSize } from "../../core/base/limits.ts";
import { sha256 } from "../../core/base/sealed.ts";
import type { FitCache } from "../../core/fitting/pool/cache.ts";
import type { NamedFile } from "../../core/geometry/surfaces/types.ts";
import type { Source } from "../../core/study/family/member-source.ts";
import type { ObjectStore } from "../../shared-cache/store.ts";
import { inParallel } from "../parallel.ts";
import { PREFIX } from "../settings.ts";
import { inputKey, packKey } from "./layout.ts";
import type { Entry, StoredFile, StoredSource } from "./records.ts";

/** Objects that are fetched before their turn, while the threads solve. */
const OBJECTS_AHEAD = 4;
const KEPT_BYTES = 48 * 2 ** 20;

export function splitAddress(address: string): { bucket: string; key: string } {
  const [bucket, ...folders] = address.slice("s3://".length).split("/");
  return { bucket, key: folders.join("/") };
}

const sourcesOf = (entries: Pick<Entry, "inputs">[]): Map<string, StoredSource> =>
  new Map(entries.flatMap(({ inputs }) => inputs.map((source) => [source.name, source])));

const filesOf = ({ fitting, ...own }: StoredSource): StoredFile[] =>
  fitting ? [own, fitting.anchors, fitting.template] : [own];

const objectOf = ({ name, hash, span }: StoredFile): string => (hash ? (span ? packKey : inputKey)(hash) : name);

export const fitsIn = (store: ObjectStore): FitCache => ({
  get: (key) => store.get(PREFIX.fits + key),
  put: (key, bytes) => store.put(PREFIX.fits + key, bytes),
});

/** The surfaces of `entries` whose volume the bucket does not hold. */
export async function unfittedIn(store: ObjectStore, entries: Entry[]): Promise<Set<string>> {
  const surfaces = [...sourcesOf(entries).values()].filter(({ fitting }) => fitting);
  const missing = await inParallel(surfaces, async ({ name, fitting }) =>
    (await store.has(PREFIX.fits + fitting?.key)) ? [] : [name],
  );
  return new Set(missing.flat());
}

/** Reads models from the fleet's bucket and from others, and keeps the last few objects. */
export class Inputs {
  readonly #store: ObjectStore;
  readonly #buckets: LRUCache<string, ObjectStore>;
  readonly #kept = new LRUCache<string, Uint8Array, StoredFile>({
    maxSize: KEPT_BYTES,
    sizeCalculation: (bytes) => bytes.length + 1,
    fetchMethod: (key, _, { context: file }) => this.#download(key, file),
    ignoreFetchAbort: true,
  });

  constructor(store: ObjectStore, openBucket: (name: string) => ObjectStore) {
    this.#store = store;
    this.#buckets = new LRUCache({ max: 8, memoMethod: (name) => openBucket(name) });
  }

  async readRemote(address: string): Promise<Uint8Array> {
    const { bucket, key } = splitAddress(address);
    const bytes = await this.#buckets.memo(bucket).get(key);
    if (!bytes) throw new InputError("it is no longer in its bucket");
    checkFileSize(bytes.length);
    return bytes;
  }

  /** Reads the files of `entries`, best in their order. */
  readerOf(entries: Pick<Entry, "inputs">[]): (file: string) => Promise<Source> {
    const sources = sourcesOf(entries);
    const objects = new Map([...sources.values()].flatMap(filesOf).map((file) => [objectOf(file), file]));
    const order = [...objects.keys()];
    const pending = new Map<string, Promise<Uint8Array>>();
    const fetch = (key: string): Promise<Uint8Array> => {
      const file = objects.get(key) as StoredFile;
      // What is named by its content cannot change, and a user's own object may.
      const bytes =
        pending.get(key) ?? (file.hash ? this.#kept.forceFetch(key, { context: file }) : this.readRemote(key));
      pending.set(key, bytes);
      bytes.catch(() => {});
      return bytes;
    };
    const read = async (file: StoredFile): Promise<NamedFile> => {
      const key = objectOf(file);
      const own = fetch(key);
      const at = order.indexOf(key);
      for (const behind of order.slice(0, at)) pending.delete(behind);
      for (const ahead of order.slice(at + 1, at + 1 + OBJECTS_AHEAD)) fetch(ahead);
      const bytes = await own;
      // A copy, since a view would take its whole pack to another thread.
      return { name: file.name, bytes: file.span ? Buffer.copyBytesFrom(bytes.subarray(...file.span)) : bytes };
    };
    return async (file) => {
      const [{ bytes }, anchors, template] = await Promise.all(filesOf(sources.get(file) as StoredSource).map(read));
      return { bytes, fitting: anchors && { anchors, template } };
    };
  }

  async #download(key: string, { hash, span }: StoredFile): Promise<Uint8Array> {
    const stored = await this.#store.get(key);
    const bytes =
      stored && span ? await promisify(brotliDecompress)(stored, { chunkSize: 2 ** 20 }).catch(() => {}) : stored;
    if (bytes && sha256(bytes) === hash) return bytes;
    throw new InputError(`its copy in the bucket is missing or damaged. Delete ${key} and submit again`);
  }
}
