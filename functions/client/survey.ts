import { InputError } from "../../core/base/errors.ts";
import { FitPool } from "../../core/fitting/pool/fit-pool.ts";
import { type AnyMember, isSolid } from "../../core/study/family/member.ts";
import { Members } from "../../core/study/family/member-source.ts";
import { FamilyRefused } from "../../core/study/family/registry.ts";
import { screen } from "../../core/study/solving/screen.ts";
import type { OpenStudy } from "../../runner/open-study.ts";
import { type ObjectStore, ServiceError } from "../../shared-cache/store.ts";
import { fitsIn } from "../run/inputs.ts";
import { type Guess, WorkerFamilies } from "../worker-families.ts";

/** The sample is the start of the study, since only there is it sure which model of a family is the first. */
const SAMPLE = { files: 12, seconds: 5 };

export interface Survey {
  /** The file that founds each family of the sample. */
  founders: Map<string, string>;
  /** For the files of the sample that can be solved. */
  guesses: Map<string, Guess>;
}

const isFatal = (error: unknown): boolean => error instanceof ServiceError || !(error instanceof InputError);

async function checkSample({ study, cases }: OpenStudy, members: Members, families: WorkerFamilies): Promise<Survey> {
  const { reference, template } = study;
  const founders: Survey["founders"] = new Map();
  const guesses: Survey["guesses"] = new Map();
  const admit = (member: AnyMember, file: string): void => {
    const first = !isSolid(member) && !founders.has(member.family);
    if (first) founders.set(member.family, file);
    try {
      guesses.set(file, families.guess(member, file));
    } catch (error) {
      // A broken shape founds nothing, and a refused family keeps its founder for a retry on larger workers.
      if (first && !(error instanceof FamilyRefused)) founders.delete(member.family);
      throw error;
    }
  };
  if (reference !== undefined) {
    await members
      .get(reference)
      .then((member) => isSolid(member) || admit(member, reference))
      .catch((error) => {
        throw isFatal(error) || error instanceof FamilyRefused
          ? error
          : new FamilyRefused(`reference: ${reference}: ${error.message}`);
      });
  }

  const starts = cases.filter(({ file }, index) => file !== cases[index - 1]?.file);
  const end = new AbortController();
  const check = (turn: number): Promise<void> =>
    members
      .basesOf(starts[turn])
      .then(([member]) => admit(member, starts[turn].file))
      .catch((error) => {
        // What refuses one fitted surface refuses them all.
        if (isFatal(error) || (template !== undefined && error instanceof FamilyRefused)) end.abort(error);
        throw error;
      });
  const deadline = performance.now() + 1000 * SAMPLE.seconds;
  for await (const { index } of screen(starts.length, check, end.signal)) {
    if (template !== undefined || index + 1 >= SAMPLE.files || performance.now() > deadline) break;
  }
  end.signal.throwIfAborted();
  return { founders, guesses };
}

/**
 * Reads the first few models, and refuses a study that suits none before anything is spent. The rest are left to the
 * workers. Of surfaces only the first that fits is fitted here, into `store`: the others are of its family.
 */
export async function survey(open: OpenStudy, memoryMb: number, store: ObjectStore): Promise<Survey> {
  const { study, title, read } = open;
  const fits = new FitPool();
  const members = new Members(study, { read, fits, fitCache: fitsIn(store) });
  try {
    return await checkSample(open, members, new WorkerFamilies(study, memoryMb));
  } catch (error) {
    throw error instanceof FamilyRefused ? new InputError(`${title}: ${error.message}`) : error;
  } finally {
    await fits.close();
  }
}
