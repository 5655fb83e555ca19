import { InputError } from "../../core/base/errors.ts";
import type { Case } from "../../core/study/cases/expand.ts";
import type { Row } from "../../core/study/cases/row.ts";
import type { Study } from "../../core/study/schema/schema.ts";
import type { ObjectStore } from "../../shared-cache/store.ts";
import type { Usage } from "../usage.ts";

/**
 * Of every record and message of a run. Version 2 packs inputs, compresses results, leaves it to workers to find each
 * model's family, and stores a study without the defaults that accuracy control decides. Version 1 is still read.
 */
export const FORMAT_VERSION = 2;

export interface StoredFile {
  name: string;
  /** Of the content of the object that holds it. With none, the name is the file's own `s3://` address. */
  hash?: string;
  /** Where it starts and ends, if that object is a pack. */
  span?: [start: number, end: number];
}

export interface StoredSource extends StoredFile {
  /** `key` is that of the fitted volume. */
  fitting?: { anchors: StoredFile; template: StoredFile; key: string };
}

/** One case of a run. */
export interface Entry {
  /** Its place in the summary. */
  index: number;
  spec: Case;
  /** The files that it is made from. */
  inputs: StoredSource[];
  /** A guess at the time of its solve. */
  seconds: number;
  /** In version 1, the place in `Manifest.founders` of its family's first model. */
  founder?: number;
  /** Why it cannot be solved, where `submit` found that out. */
  error?: string;
}

/** The model that gives a family its plan, and on which the selectors are resolved. */
export interface Founder extends Pick<Entry, "inputs"> {
  spec: Pick<Case, "file">;
  /** Since version 2. */
  family?: string;
}

/** A case whose family has no founder yet. Only when all are known is it clear which comes first. */
export interface Stray {
  index: number;
  family: string;
  seconds: number;
}

/** One round of a run: the first holds every model, and a later one those that had failed or were strays. */
export interface Manifest {
  formatVersion: number;
  title: string;
  study: Study;
  /** When the round was submitted, as ISO 8601. */
  submitted: string;
  /** Models in the run. */
  total: number;
  /** Models in this round. */
  models: number;
  chunks: number;
  founders: Founder[];
  /** A family that needs more than this is refused. */
  memoryMb?: number;
  /** In dollars: what this submission or retry may cost, and what the run had cost before it. */
  budget?: { most: number; before: number };
  /** Of the submission and the rounds before. */
  usage: Usage;
}

/** The rows of a model, a chunk or a group of chunks, each with its place in the summary. */
export interface Batch {
  rows: [index: number, row: Row][];
  /** Those of the rows that only hold a place. */
  strays?: Stray[];
  /** Of workers that keep no ledger, as in version 1. */
  usage: Usage;
}

export interface Stop {
  state: "cancelled" | "failed";
  cause: string;
  /** Whether it was stopped because workers kept dying. */
  lethal?: boolean;
}

/** Written last, when the summary is there. */
export interface End {
  state: "finished" | Stop["state"];
  cause?: string;
  ended: string;
  solved: number;
  failed: number;
  usage: Usage;
}

function parseRecord<T>(key: string, bytes: Uint8Array): T {
  let record: { formatVersion?: unknown };
  try {
    record = JSON.parse(new TextDecoder().decode(bytes)) ?? {};
  } catch {
    throw new InputError(`${key} in the bucket is damaged. Submit the study again`);
  }
  const { formatVersion } = record;
  if (typeof formatVersion === "number" && formatVersion <= FORMAT_VERSION) return record as T;
  throw new InputError(
    `${key} is from a newer isofleet. Update this one, and use one version to submit and on the workers`,
  );
}

export async function needObject(store: ObjectStore, key: string): Promise<Uint8Array> {
  const bytes = await store.get(key);
  if (!bytes) throw new InputError(`${key} is missing from the bucket. Submit the study again`);
  return bytes;
}

export async function readRecord<T>(store: ObjectStore, key: string): Promise<T | undefined> {
  const bytes = await store.get(key);
  return bytes && parseRecord<T>(key, bytes);
}

export async function needRecord<T>(store: ObjectStore, key: string): Promise<T> {
  return parseRecord(key, await needObject(store, key));
}

export function writeRecord(store: ObjectStore, key: string, record: object, formatVersion: number): Promise<void> {
  return store.put(key, JSON.stringify({ formatVersion, ...record }));
}
