import { InputError } from "../../core/errors.ts";
import { roughSeconds } from "../../core/plan/size.ts";
import { filesOfCase } from "../../core/study/cases.ts";
import { Families, FamilyRefused } from "../../core/study/families.ts";
import { planSpecOf } from "../../core/study/family.ts";
import { Members, type Source, type Supply } from "../../core/study/members.ts";
import { screen } from "../../core/study/screen.ts";
import type { NamedFile } from "../../core/surfaces/types.ts";
import type { Entry, StoredFile, StoredSource } from "../../functions/run/records.ts";
import { sha256 } from "../../shared-cache/plan-file.ts";
import type { OpenStudy } from "../local/open-study.ts";

/** What a chunk should take, and what a fit adds, far below a Lambda's limit even where the guess is tenfold off. */
const CHUNK_SECONDS = 30;
const FIT_SECONDS = 15;

export interface Survey {
  entries: Entry[];
  founders: Entry[];
  /** By its hash, how to read each file that the workers need. */
  inputs: Map<string, () => Promise<Uint8Array>>;
}

/** Hashes one model's files, and notes how to read them again. */
async function noteSource(read: OpenStudy["read"], file: string, inputs: Survey["inputs"]): Promise<StoredSource> {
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
  };
  return { ...note(({ bytes }) => ({ name: file, bytes })), fitting };
}

/**
 * Finds each family's first model, and refuses what the workers could not solve, before anything is spent. Of surfaces
 * only the first that fits is fitted here: the rest are of its family.
 */
export async function survey(
  { study, cases, title, read }: OpenStudy,
  memoryMb: number,
  fitting: Omit<Supply, "read">,
): Promise<Survey> {
  const found: Survey = { entries: [], founders: [], inputs: new Map() };
  const members = new Members(study, { read, ...fitting });
  const families = new Families(study, { memoryBytes: memoryMb * 2 ** 20 });
  const known = new Map<string, { founder: number; weight: number }>();
  const surfaces = study.template !== undefined;

  async function describe(index: number): Promise<Entry> {
    const spec = cases[index];
    const previous = found.entries[index - 1];
    if (previous?.spec.file === spec.file && previous.error === undefined) return { ...previous, index, spec };
    const entry: Entry = { index, spec, inputs: [], weight: 0 };
    const [first] = surfaces && known.size > 0 ? [] : await members.basesOf(spec);
    const problem = first && families.admit(first, spec.file);
    for (const file of filesOfCase(spec)) entry.inputs.push(await noteSource(read, file, found.inputs));
    if (first && !known.has(first.family)) {
      const seconds = roughSeconds(planSpecOf(study, first, problem));
      known.set(first.family, { founder: found.founders.push(entry) - 1, weight: seconds / CHUNK_SECONDS });
    }
    return Object.assign(entry, first ? known.get(first.family) : [...known.values()][0]);
  }

  try {
    for await (const turn of screen(cases.length, describe)) {
      const { index } = turn;
      if ("value" in turn) found.entries.push(turn.value);
      else if (turn.error instanceof InputError)
        found.entries.push({ index, spec: cases[index], inputs: [], weight: 0, error: turn.error.message });
      else throw turn.error;
    }
  } catch (error) {
    throw error instanceof FamilyRefused ? new InputError(`${title}: ${error.message}`) : error;
  }
  for (const [index, entry] of found.entries.entries()) {
    if (surfaces && entry.spec.file !== cases[index - 1]?.file) entry.weight += FIT_SECONDS / CHUNK_SECONDS;
  }
  return found;
}
