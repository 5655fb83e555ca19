import type { AnyMember } from "../core/study/family/member.ts";
import { Families, type FamilyOptions } from "../core/study/family/registry.ts";
import type { Study } from "../core/study/schema/schema.ts";

/** Of one case, good to a factor of a few. */
export interface Guess {
  seconds: number;
  resultBytes: number;
}

export const solverMemory = (_study: Study, memoryMb: number): number => memoryMb * 2 ** 20;

/** Families as a worker with `memoryMb` takes them. */
export class WorkerFamilies extends Families {
  constructor(study: Study, memoryMb: number | undefined, options?: FamilyOptions) {
    super(study, { ...options, memoryBytes: memoryMb ? solverMemory(study, memoryMb) : Infinity });
  }

  guess(member: AnyMember, file: string): Guess {
    return { seconds: this.roughSeconds(member, file), resultBytes: 0 };
  }
}
