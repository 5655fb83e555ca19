import { LRUCache } from "lru-cache";
import { InputError } from "../../base/errors.ts";
import { withPlace } from "../../base/place.ts";
import { judgeShape, measurePatch } from "../../geometry/volumes/check.ts";
import type { AnyProblem } from "../../physics/table.ts";
import { buildPlan } from "../../spaces/patches/plan/build.ts";
import type { Plan } from "../../spaces/patches/plan/plan.ts";
import { checkPlanFits } from "../../spaces/patches/plan/size.ts";
import type { PlanSpec } from "../../spaces/patches/plan/spec.ts";
import type { Setup } from "../schema/schema.ts";
import { type Member, planSpecOf, problemOf } from "./member.ts";
import { usesCoordinates } from "./selectors.ts";

/** Plans held at once. The one used longest ago goes first, so that a folder of unrelated models stays small. */
const KEPT_PLANS = 8;

export interface FamilyOptions {
  /** False builds the plan again for every member. */
  reuse?: boolean;
  /** Where a plan comes from. By default it is built. */
  planFor?: (spec: PlanSpec) => Plan | Promise<Plan>;
  /** What a solve may use. By default, this machine's memory. */
  memoryBytes?: number;
  onNote?: (note: string) => void;
}

/** What a member needs from its family. */
export interface Prepared {
  plan: Plan;
  problem: AnyProblem;
  /** Spent on the plan for this member: 0 where it was there already. */
  planSeconds: number;
}

/** The study cannot be applied to a family: a selector matches nothing, or the discretization does not fit. */
export class FamilyRefused extends InputError {}

/** The families met in a run. Ask for members one at a time and in order, since the first decides the faces. */
export class Families {
  readonly #setup: Setup;
  readonly #options: FamilyOptions;
  readonly #problems = new Map<string, AnyProblem | FamilyRefused>();
  readonly #plans = new LRUCache<string, Plan>({ max: KEPT_PLANS });

  constructor(setup: Setup, options: FamilyOptions = {}) {
    this.#setup = setup;
    this.#options = options;
  }

  /** The physics of the member's family, which the member founds if it is the first. */
  admit(member: Member, file: string): AnyProblem {
    const problem = this.#problems.get(member.family) ?? this.#found(member, file);
    this.#problems.set(member.family, problem);
    if (problem instanceof FamilyRefused) throw problem;
    return problem;
  }

  async prepare(member: Member, file: string): Promise<Prepared> {
    const problem = this.admit(member, file);
    const { reuse = true, planFor = buildPlan } = this.#options;
    const start = performance.now();
    const kept = this.#plans.get(member.family);
    const plan = kept ?? (await planFor(planSpecOf(this.#setup, member, problem)));
    if (reuse) this.#plans.set(member.family, plan);
    return { plan, problem, planSeconds: kept ? 0 : (performance.now() - start) / 1000 };
  }

  #found(member: Member, file: string): AnyProblem | FamilyRefused {
    // A broken shape must fail alone, before its coordinates choose the faces of a whole family.
    if (usesCoordinates(this.#setup)) judgeShape(member.model.patches.map(measurePatch));
    if (this.#problems.size > 0) {
      this.#options.onNote?.(
        `${file} starts another family (other topology, degrees or knots), which gets its own plan`,
      );
    }
    try {
      const problem = problemOf(this.#setup, member);
      withPlace("discretization", () =>
        checkPlanFits(planSpecOf(this.#setup, member, problem), this.#options.memoryBytes),
      );
      return problem;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return new FamilyRefused(`${error.message.replace(/\.$/, "")} (on ${file}, the first model of its family)`);
    }
  }
}
