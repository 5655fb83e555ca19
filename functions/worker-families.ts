import type { AnyProblem } from "../core/physics/table.ts";
import { sizeOf } from "../core/spaces/patches/plan/size.ts";
import { type AnyMember, isSolid, planSpecOf } from "../core/study/family/member.ts";
import { Families, type FamilyOptions, FamilyRefused } from "../core/study/family/registry.ts";
import { accuracyOf, type Study } from "../core/study/schema/schema.ts";
import { exportBytes, reservedBytes, storedBytes } from "./result-sizes.ts";

/** Of one case, good to a factor of a few. */
export interface Guess {
  seconds: number;
  resultBytes: number;
}

const USUAL_SOLID = { functions: 10_000, matrix: 0 };

/** What the solver of a worker with `memoryMb` may count on. */
export function solverMemory({ output }: Study, memoryMb: number): number {
  const bytes = memoryMb * 2 ** 20;
  return bytes - reservedBytes(output, bytes);
}

/** Families as a worker with `memoryMb` takes them. */
export class WorkerFamilies extends Families {
  readonly #study: Study;
  readonly #memoryMb: number;

  constructor(study: Study, memoryMb = Infinity, options?: FamilyOptions) {
    super(study, { ...options, memoryBytes: solverMemory(study, memoryMb) });
    this.#study = study;
    this.#memoryMb = memoryMb;
  }

  override admit(member: AnyMember, file: string): AnyProblem {
    const problem = super.admit(member, file);
    const { output } = this.#study;
    if (!output.matrix || isSolid(member)) return problem;
    const needed = exportBytes(sizeOf(planSpecOf(this.#study, member, problem))?.matrix ?? 0);
    if (needed <= reservedBytes(output, this.#memoryMb * 2 ** 20)) return problem;
    throw new FamilyRefused(
      `output.matrix: exporting it needs about ${Math.round(needed / 2 ** 20)} MB of memory, more than a worker of ${this.#memoryMb} MB can spare. Lower refine, or use larger workers`,
    );
  }

  guess(member: AnyMember, file: string): Guess {
    const study = this.#study;
    const spec = isSolid(member) ? undefined : planSpecOf(study, member, this.admit(member, file));
    // Accuracy control usually adds about one halving.
    const size = spec && sizeOf({ ...spec, refine: spec.refine + (accuracyOf(study) ? 1 : 0) });
    return { seconds: this.roughSeconds(member, file), resultBytes: storedBytes(study.output, size ?? USUAL_SOLID) };
  }
}
