import { InputError } from "../../core/base/errors.ts";
import type { Case } from "../../core/study/cases/expand.ts";
import type { Row } from "../../core/study/cases/row.ts";
import type { Study } from "../../core/study/schema/schema.ts";
import type { ObjectStore } from "../../shared-cache/store.ts";
import type { Usage } from "../usage.ts";

/** Of every record and message of a run. */
export const FORMAT_VERSION = 1;

/** A file in the bucket, by the hash of its content. */
export interface StoredFile {
  name: string;
  hash: string;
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
  /** The place in `Manifest.founders` of its family's first model. */
  founder?: number;
  /** Why it cannot be solved, where `submit` found that out. */
  error?: string;
}

/** One round of a run: the first holds every model, and each retry those that had failed. */
export interface Manifest {
  title: string;
  study: Study;
  /** When the round was submitted, as ISO 8601. */
  submitted: string;
  /** Models in the run. */
  total: number;
  /** Models in this round. */
  models: number;
  chunks: number;
  /** The first model of each family: it gives the plan, and the selectors are resolved on it. */
  founders: Entry[];
  /** Of the submission and the rounds before. */
  usage: Usage;
}

/** The rows of a model, a chunk or a group of chunks, each with its place in the summary. */
export interface Batch {
  rows: [index: number, row: Row][];
  usage: Usage;
}

export interface Stop {
  state: "cancelled" | "failed";
  cause: string;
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
  const { formatVersion, ...content } = record;
  if (formatVersion === FORMAT_VERSION) return content as T;
  throw new InputError(`${key} is from another version of isofleet. Use one version to submit and on the workers`);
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

export function writeRecord<T extends object>(store: ObjectStore, key: string, record: T): Promise<void> {
  return store.put(key, JSON.stringify({ formatVersion: FORMAT_VERSION, ...record }));
}
