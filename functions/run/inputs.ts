import { InputError } from "../../core/base/errors.ts";
import type { FitCache } from "../../core/fitting/pool/cache.ts";
import type { NamedFile } from "../../core/geometry/surfaces/types.ts";
import type { Source } from "../../core/study/family/member-source.ts";
import { sha256 } from "../../shared-cache/plan-file.ts";
import type { ObjectStore } from "../../shared-cache/store.ts";
import { inParallel } from "../parallel.ts";
import { PREFIX } from "../settings.ts";
import { inputKey } from "./layout.ts";
import type { Entry, StoredFile, StoredSource } from "./records.ts";

const sourcesOf = (entries: Entry[]): Map<string, StoredSource> =>
  new Map(entries.flatMap(({ inputs }) => inputs.map((source) => [source.name, source])));

export const fitsIn = (store: ObjectStore): FitCache => ({
  get: (key) => store.get(PREFIX.fits + key),
  put: (key, bytes) => store.put(PREFIX.fits + key, bytes),
});

/** The surfaces of `entries` whose volume the bucket does not hold. */
export async function unfittedIn(store: ObjectStore, entries: Entry[]): Promise<Set<string>> {
  const missing = await inParallel([...sourcesOf(entries).values()], async ({ name, fitting }) =>
    !fitting || (await store.has(PREFIX.fits + fitting.key)) ? [] : [name],
  );
  return new Set(missing.flat());
}

async function download(store: ObjectStore, { name, hash }: StoredFile): Promise<NamedFile> {
  const bytes = await store.get(inputKey(hash));
  if (bytes && sha256(bytes) === hash) return { name, bytes };
  throw new InputError(`its copy in the bucket is missing or damaged. Delete ${inputKey(hash)} and submit again`);
}

/** Reads the files of `entries` from the bucket. */
export function sourcesIn(store: ObjectStore, entries: Entry[]): (file: string) => Promise<Source> {
  const sources = sourcesOf(entries);
  return async (file) => {
    const { fitting, ...own } = sources.get(file) as StoredSource;
    const files = fitting ? [own, fitting.anchors, fitting.template] : [own];
    const [{ bytes }, anchors, template] = await Promise.all(files.map((each) => download(store, each)));
    return { bytes, fitting: fitting && { anchors, template } };
  };
}
