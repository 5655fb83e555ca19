import { InputError } from "../core/base/errors.ts";
import { type AnyMember, isSolid } from "../core/study/family/member.ts";
import type { Members } from "../core/study/family/member-source.ts";
import { type Families, type FamilyOptions, FamilyRefused } from "../core/study/family/registry.ts";
import { ServiceError } from "../shared-cache/store.ts";
import type { Entry, Founder, Manifest } from "./run/records.ts";
import { WorkerFamilies } from "./worker-families.ts";

/** A refusal would end the solving of a chunk, in which every case needs its row. */
export function asOwnFault(error: unknown): never {
  throw error instanceof FamilyRefused ? new InputError(error.message) : error;
}

/** The case waits for the next round. */
export class NoFounder extends InputError {
  readonly family: string;
  readonly seconds: number;

  constructor(family: string, seconds: number) {
    super("not solved yet, because its family has no plan");
    this.family = family;
    this.seconds = seconds;
  }
}

type MembersOf = (entries: Pick<Entry, "inputs">[]) => Members;

/** A round's families, each founded on the model that a local run would take, in whatever order its members come. */
export class RoundFamilies extends WorkerFamilies {
  readonly #manifest: Manifest;
  readonly #membersOf: MembersOf;
  readonly #byFamily: Map<string | undefined, Founder>;
  readonly #founded = new Set<Founder>();

  constructor(manifest: Manifest, options: FamilyOptions, membersOf: MembersOf) {
    super(manifest.study, manifest.memoryMb, { ...options, single: manifest.total === 1 });
    this.#manifest = manifest;
    this.#membersOf = membersOf;
    this.#byFamily = new Map(manifest.founders.map((founder) => [founder.family, founder]));
  }

  /** The reference is among the founders, and is read only when its family is met. */
  override hasAdmitted(): boolean {
    return true;
  }

  override async prepare(...args: Parameters<Families["prepare"]>): ReturnType<Families["prepare"]> {
    try {
      this.admit(args[0], args[1]);
      return await super.prepare(...args);
    } catch (error) {
      return asOwnFault(error);
    }
  }

  /** Nothing where the family is refused, which each of its members will be told. */
  async found(founder: Founder): Promise<AnyMember | undefined> {
    const { file } = founder.spec;
    const member = await this.#membersOf([founder])
      .get(file)
      .catch((error) => {
        const own = error instanceof InputError && !(error instanceof ServiceError);
        throw own ? new InputError(`${file}, the first model of its family: ${error.message}`) : error;
      });
    this.#founded.add(founder);
    try {
      this.admit(member, file);
      return member;
    } catch (error) {
      if (error instanceof FamilyRefused) return undefined;
      throw error;
    }
  }

  /** Founds the family of an entry's member, or throws NoFounder. */
  async receive(member: AnyMember, { spec, founder: place }: Entry): Promise<void> {
    if (isSolid(member)) return;
    const { study, memoryMb, founders } = this.#manifest;
    const founder = place === undefined ? this.#byFamily.get(member.family) : founders[place];
    if (founder) return void (this.#founded.has(founder) || (await this.found(founder)));
    let seconds = 0;
    try {
      // On trial, since a broken shape must found nothing.
      seconds = new WorkerFamilies(study, memoryMb).guess(member, spec.file).seconds;
    } catch (error) {
      if (!(error instanceof FamilyRefused)) throw error;
    }
    throw new NoFounder(member.family, seconds);
  }
}
