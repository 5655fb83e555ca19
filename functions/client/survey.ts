import { InputError } from "../../core/base/errors.ts";
import { fitKey } from "../../core/fitting/pool/cache.ts";
import { FitPool } from "../../core/fitting/pool/fit-pool.ts";
import type { NamedFile } from "../../core/geometry/surfaces/types.ts";
import { roughSeconds } from "../../core/spaces/patches/plan/size.ts";
import { filesOfCase } from "../../core/study/cases/expand.ts";
import { planSpecOf } from "../../core/study/family/member.ts";
import { fitOptionsOf, Members, type Source } from "../../core/study/family/member-source.ts";
import { Families, FamilyRefused } from "../../core/study/family/registry.ts";
import { screen } from "../../core/study/solving/screen.ts";
import type { OpenStudy } from "../../runner/open-study.ts";
import { sha256 } from "../../shared-cache/plan-file.ts";
import { type ObjectStore, ServiceError } from "../../shared-cache/store.ts";
import { fitsIn } from "../run/inputs.ts";
import type { Entry, StoredFile, StoredSource } from "../run/records.ts";

export interface Survey {
  entries: Entry[];
  founders: Entry[];
  /** By its hash, how to read each file that the workers need. */
  inputs: Map<string, () => Promise<Uint8Array>>;
}

/** Hashes one model's files, and notes how to read them again. */
async function noteSource({ study, read }: OpenStudy, file: string, inputs: Survey["inputs"]): Promise<StoredSource> {
  const source = await read(file);
  const note = (pick: (from: Source) => NamedFile | undefined): StoredFile => {
    const { name, bytes } = pick(source) as NamedFile;
    const hash = sha256(bytes);
    inputs.set(hash, async () => (pick(await read(file)) as NamedFile).bytes);
    return { name, hash };
  };
  const fitting = source.fitting && {
    anchors: note((from) => from.fitting?.anchors),
    template: note((from) => from.fitting?.template),
    key: fitKey({ surface: source.bytes, ...source.fitting, options: fitOptionsOf(study) }),
  };
  return { ...note(({ bytes }) => ({ name: file, bytes })), fitting };
}

async function describeCases(open: OpenStudy, members: Members, families: Families): Promise<Survey> {
  const { study, cases } = open;
  const found: Survey = { entries: [], founders: [], inputs: new Map() };
  const known = new Map<string, Pick<Entry, "founder" | "seconds">>();
  const surfaces = study.template !== undefined;

  async function describe(index: number): Promise<Entry> {
    const spec = cases[index];
    const previous = found.entries[index - 1];
    if (previous?.spec.file === spec.file) return { ...previous, index, spec };
    const entry: Entry = { index, spec, inputs: [], seconds: 0 };
    const [first] = surfaces && known.size > 0 ? [] : await members.basesOf(spec);
    const problem = first && families.admit(first, spec.file);
    for (const file of filesOfCase(spec)) entry.inputs.push(await noteSource(open, file, found.inputs));
    if (first && !known.has(first.family)) {
      const seconds = roughSeconds(planSpecOf(study, first, problem));
      known.set(first.family, { founder: found.founders.push(entry) - 1, seconds });
    }
    return Object.assign(entry, first ? known.get(first.family) : [...known.values()][0]);
  }

  // An outage is no model's fault, and what refuses one fitted surface refuses them all.
  const end = new AbortController();
  const describeOrEnd = (index: number): Promise<Entry> =>
    describe(index).catch((error) => {
      if (error instanceof ServiceError || (surfaces && error instanceof FamilyRefused)) end.abort(error);
      throw error;
    });
  for await (const turn of screen(cases.length, describeOrEnd, end.signal)) {
    const { index } = turn;
    if ("value" in turn) found.entries.push(turn.value);
    else if (!(turn.error instanceof InputError)) throw turn.error;
    else found.entries.push({ index, spec: cases[index], inputs: [], seconds: 0, error: turn.error.message });
  }
  end.signal.throwIfAborted();
  return found;
}

/**
 * Finds each family's first model, and refuses what the workers could not solve, before anything is spent. Of surfaces
 * only the first that fits is fitted here, into `store`: the rest are of its family.
 */
export async function survey(open: OpenStudy, memoryMb: number, store: ObjectStore): Promise<Survey> {
  const { study, title, read } = open;
  const fits = new FitPool();
  const members = new Members(study, { read, fits, fitCache: fitsIn(store) });
  try {
    return await describeCases(open, members, new Families(study, { memoryBytes: memoryMb * 2 ** 20 }));
  } catch (error) {
    throw error instanceof FamilyRefused ? new InputError(`${title}: ${error.message}`) : error;
  } finally {
    await fits.close();
  }
}
