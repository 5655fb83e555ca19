import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import * as z from "zod";
import { type Case, filesOfCase } from "../core/study/cases/expand.ts";
import type { Row, SolvedRow } from "../core/study/cases/row.ts";
import { SOLIDS } from "../core/study/family/member.ts";
import type { Source } from "../core/study/family/member-source.ts";
import type { Study } from "../core/study/schema/schema.ts";
import type { OpenStudy } from "./open-study.ts";

const FORMAT_VERSION = 1;
/** The keys that only say which cases there are, or how they are shown. */
const NOT_SOLVING = [
  "$schema",
  "models",
  "reference",
  "cases",
  "parameters",
  "sampling",
  "rank",
  "optimize",
  "unitFrom",
];
/** Stands for the cases before a family's first, where the study names the reference. */
const NAMED = -1;

export const storedInputs = z.object({
  formatVersion: z.literal(FORMAT_VERSION),
  /** For each row of the summary, the digest of its own inputs. */
  rows: z.array(z.string()),
  /** A family's reference is one of the cases up to its first solved one: that case's place, and their digest. */
  families: z.record(z.string(), z.tuple([z.int().min(NAMED), z.string()])),
});

export type StoredInputs = z.output<typeof storedInputs>;

function digestOf(...parts: (string | Uint8Array | undefined)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part?.length}:`).update(part ?? "");
  return hash.digest("base64url").slice(0, 22);
}

/** The order in which a study spells its keys changes nothing. */
const sortedJson = (value: unknown): string =>
  JSON.stringify(value, (_, inner) =>
    inner && typeof inner === "object" && !Array.isArray(inner)
      ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)))
      : inner,
  );

function solvingKeys(study: Study): string {
  const { version } = createRequire(import.meta.url)("isofleet/package.json");
  const keys = Object.entries({ ...study, output: { ...study.output, report: undefined } });
  return sortedJson([version, Object.fromEntries(keys.filter(([key]) => !NOT_SOLVING.includes(key)))]);
}

/** Digests of all that decides each row of a run. They are of the very bytes that were solved. */
export class RowInputs {
  readonly #open: OpenStudy;
  readonly #keys: string;
  readonly #files = new Map<string, string>();
  readonly #own: string[] = [];

  constructor(open: OpenStudy) {
    this.#open = open;
    this.#keys = digestOf(solvingKeys(open.study));
  }

  readonly read = async (file: string): Promise<Source> => {
    const source = await this.#open.read(file);
    const { bytes, fitting } = source;
    this.#files.set(file, digestOf(bytes, fitting?.anchors.bytes, fitting?.template.bytes));
    return source;
  };

  /** A file that cannot be read gets no digest, and its row says why. */
  async readAll(): Promise<void> {
    const { cases, study } = this.#open;
    for (const file of new Set([...cases.flatMap(filesOfCase), study.reference ?? []].flat())) {
      await this.read(file).catch(() => undefined);
    }
  }

  digestOf(each: Case): string {
    const files = filesOfCase(each).map((file) => this.#files.get(file));
    return digestOf(this.#keys, sortedJson(each.parameters), ...files);
  }

  /** Call it as each row finishes, since its file may be read again later. */
  finish(index: number): void {
    this.#own[index] = this.digestOf(this.#open.cases[index]);
  }

  /** Of all that can have a say in the reference of a family whose first solved case is `first`. */
  referenceDigest(first: number): string {
    const { cases, study } = this.#open;
    const files = new Set(cases.slice(0, first + 1).flatMap(filesOfCase));
    const named = digestOf(study.reference && this.#files.get(study.reference));
    return [...files].reduce((chain, file) => digestOf(chain, this.#files.get(file)), named);
  }

  /** `rows` has a hole for each case that is not finished. */
  stored(rows: Row[]): StoredInputs {
    const firsts = new Map<string, number>();
    rows.forEach((row, index) => {
      if (row.status === "failed" || !hasReference(row)) return;
      if (row.file === this.#open.study.reference) firsts.set(row.family, NAMED);
      else if (!firsts.has(row.family)) firsts.set(row.family, index);
    });
    return {
      formatVersion: FORMAT_VERSION,
      rows: rows.flatMap((_, index) => this.#own[index]),
      families: Object.fromEntries([...firsts].map(([family, at]) => [family, [at, this.referenceDigest(at)]])),
    };
  }
}

/** A solid is solved by itself, whatever else the study holds. */
export const hasReference = (row: SolvedRow): boolean => row.family !== SOLIDS;
