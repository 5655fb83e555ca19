import { isDeepStrictEqual } from "node:util";
import { LRUCache } from "lru-cache";
import type { MeshChoice, SolidTask, Task } from "../../analysis/task.ts";
import { secondsSince } from "../../base/clock.ts";
import { InputError } from "../../base/errors.ts";
import { withPlace } from "../../base/place.ts";
import type { Model } from "../../geometry/splines/model.ts";
import { judgeShape, measurePatch } from "../../geometry/volumes/check.ts";
import type { AnyProblem } from "../../physics/table.ts";
import { physicsOf } from "../../physics/table.ts";
import { buildPlan } from "../../spaces/patches/plan/build.ts";
import type { Plan } from "../../spaces/patches/plan/plan.ts";
import { checkPlanFits, roughSeconds } from "../../spaces/patches/plan/size.ts";
import type { PlanSpec } from "../../spaces/patches/plan/spec.ts";
import type { Setup, Study } from "../schema/schema.ts";
import { accuracyOf } from "../schema/schema.ts";
import { usesCoordinates } from "../selection/tests.ts";
import type { Parameters } from "../sweep/parameters.ts";
import { shapeOf, solvedShape } from "../sweep/shape.ts";
import type { SolverPool } from "../threads/solver-pool.ts";
import type { AnyMember, SolidMember } from "./member.ts";
import { isSolid, type Member, planSpecOf } from "./member.ts";
import type { Artifacts } from "./mesh-choice.ts";
import { centralParameters, chooseMesh } from "./mesh-choice.ts";
import type { Posing } from "./problem.ts";
import { poseOnPatches, poseOnSolid } from "./problem.ts";

/** Plans held at once. The one used longest ago goes first, so that a folder of unrelated models stays small. */
const KEPT_PLANS = 8;

export interface FamilyOptions {
  /** False builds the plan again for every member. */
  reuse?: boolean;
  /** Where a plan comes from. By default it is built. */
  planFor?: (spec: PlanSpec) => Plan | Promise<Plan>;
  /** What a solve may use. By default, this machine's memory. */
  memoryBytes?: number;
  /** Where chosen meshes are kept. */
  artifacts?: Artifacts;
  /** Whether the study has one case in all, which then chooses its own mesh, on every thread. */
  single?: boolean;
  onNote?: (note: string) => void;
}

interface PreparedMember extends Posing {
  /** Spent on the plan and the choice of mesh for this member: 0 where they were there already. */
  planSeconds: number;
  accuracy?: number;
  /** Whether it should have every thread. */
  wide?: boolean;
}

/** What a spline volume needs from its family. */
export interface Prepared extends PreparedMember, Pick<Task, "plan" | "pieces" | "spec" | "choice"> {}

export interface PreparedSolid extends PreparedMember, Pick<SolidTask, "solid" | "refine"> {}

/** The study cannot be applied to a family: a selector matches nothing, or the discretization does not fit. */
export class FamilyRefused extends InputError {}

interface Family {
  reference: Member;
  choice?: Promise<MeshChoice | undefined>;
}

/** A guess, on one core of today. */
const SOLID_SECONDS = 3;
const USUAL_EFFORT = 10;
/** Accuracy control usually ends this many halvings' worth above the model's own mesh. */
const USUAL_REFINEMENT = 1;

const selectionOf = ({ problem, pieces }: ReturnType<typeof poseOnPatches>): unknown => [problem.boundary, pieces];

/** The families met in a run. Admit the reference first, and then members in order, since the first decides the faces. */
export class Families {
  readonly #setup: Setup & Partial<Study>;
  readonly #options: FamilyOptions;
  readonly #families = new Map<string, Family | FamilyRefused>();
  readonly #founders = new Set<string>();
  readonly #plans = new LRUCache<string, Plan>({ max: KEPT_PLANS });
  readonly #onPatches = new WeakMap<Member, ReturnType<typeof poseOnPatches>>();
  readonly #onSolids = new WeakMap<SolidMember, ReturnType<typeof poseOnSolid>>();

  constructor(setup: Setup & Partial<Study>, options: FamilyOptions = {}) {
    this.#setup = setup;
    this.#options = options;
  }

  /** The physics on a member, which founds its family if it is the first. It solves nothing. */
  admit(member: AnyMember, file: string): AnyProblem {
    if (isSolid(member)) return this.#poseSolid(member).problem;
    return this.#pose(member, this.#familyOf(member, file).reference).problem;
  }

  /** The families so far under another accuracy, with the same references and meshes of their own. */
  withAccuracy(accuracy: number): Families {
    const other = new Families({ ...this.#setup, accuracy }, { ...this.#options, onNote: undefined });
    for (const [key, family] of this.#families)
      other.#families.set(key, family instanceof FamilyRefused ? family : { reference: family.reference });
    return other;
  }

  /** Whether this file has founded a family. */
  hasAdmitted(file: string): boolean {
    return this.#founders.has(file);
  }

  /** A guess at the time of one case, good to a factor of a few. */
  roughSeconds(member: AnyMember, file: string): number {
    const problem = this.admit(member, file);
    const effort =
      physicsOf(problem).effort?.({ ...problem, parameters: centralParameters(this.#setup.parameters) }) ??
      USUAL_EFFORT;
    if (isSolid(member)) return effort * SOLID_SECONDS;
    const spec = planSpecOf(this.#setup, member, problem);
    return effort * roughSeconds({ ...spec, refine: spec.refine + (accuracyOf(this.#setup) ? USUAL_REFINEMENT : 0) });
  }

  /** With a pool, the family's mesh is chosen under accuracy control. Without one, a member chooses its own. */
  async prepare(member: AnyMember, file: string, pool?: Pick<SolverPool, "solve">): Promise<Prepared | PreparedSolid> {
    const [accuracy, wide] = [accuracyOf(this.#setup), this.#options.single];
    if (isSolid(member)) {
      return {
        ...this.#poseSolid(member),
        refine: this.#setup.discretization.refine ?? 0,
        accuracy,
        wide,
        planSeconds: 0,
      };
    }
    const family = this.#familyOf(member, file);
    const posing = this.#pose(member, family.reference);
    const start = performance.now();
    const shares =
      accuracy !== undefined &&
      pool &&
      !wide &&
      isDeepStrictEqual(selectionOf(posing), selectionOf(this.#pose(family.reference, family.reference)));
    const chooses = shares && !family.choice;
    if (chooses) family.choice = this.#choose(family.reference, pool);
    const choice = shares ? await family.choice?.catch(forget(family)) : undefined;
    const { model, ...spec } = {
      ...planSpecOf(this.#setup, member, posing.problem),
      ...(choice && { mesh: choice.mesh }),
    };
    const { plan, built } = await this.#planOf(member.family, { model, ...spec });
    const planSeconds = built || chooses ? secondsSince(start) : 0;
    return { ...posing, plan, planSeconds, ...(accuracy !== undefined && { accuracy, wide, spec, choice }) };
  }

  async #planOf(family: string, spec: PlanSpec): Promise<{ plan: Plan; built: boolean }> {
    const { reuse = true, planFor = buildPlan } = this.#options;
    const key = `${family} ${spec.fixedFaces} ${spec.mesh ? "chosen" : "plain"}`;
    const kept = this.#plans.get(key);
    const plan = kept ?? (await planFor(spec));
    if (reuse) this.#plans.set(key, plan);
    return { plan, built: !kept };
  }

  /** On the central case or, where that is at fault, on one to either side of it. */
  async #choose(reference: Member, pool: Pick<SolverPool, "solve">): Promise<MeshChoice | undefined> {
    const [central, ...others] = [0.5, 0.3, 0.7].map((share) => centralParameters(this.#setup.parameters, share));
    let choice = await this.#chooseAt(central, reference, pool);
    for (const other of others.filter((each) => !isDeepStrictEqual(each, central)))
      choice ??= await this.#chooseAt(other, reference, pool);
    return choice;
  }

  async #chooseAt(
    parameters: Parameters,
    reference: Member,
    pool: Pick<SolverPool, "solve">,
  ): Promise<MeshChoice | undefined> {
    const { shape, solver } = this.#setup;
    const { problem, pieces } = this.#pose(reference, reference);
    const { model: stored, ...spec } = planSpecOf(this.#setup, reference, problem);
    const { plan } = await this.#planOf(reference.family, { model: stored, ...spec });
    let model: Model;
    try {
      model = solvedShape(
        shape?.displacement ? shapeOf({ displacement: shape.displacement }, [stored], parameters) : stored,
        problem,
      );
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
    const options = { ...solver, accuracy: accuracyOf(this.#setup) };
    const task = { plan, model, pieces, spec, options, problem: { ...problem, parameters, gradients: undefined } };
    return chooseMesh(pool, task, this.#options.artifacts);
  }

  #pose(member: Member, reference: Member): ReturnType<typeof poseOnPatches> {
    const posing = this.#onPatches.get(member) ?? poseOnPatches(this.#setup, member, reference);
    this.#onPatches.set(member, posing);
    return posing;
  }

  #poseSolid(member: SolidMember): ReturnType<typeof poseOnSolid> {
    const posing = this.#onSolids.get(member) ?? poseOnSolid(this.#setup, member);
    this.#onSolids.set(member, posing);
    return posing;
  }

  #familyOf(member: Member, file: string): Family {
    const family = this.#families.get(member.family) ?? this.#found(member, file);
    this.#families.set(member.family, family);
    if (family instanceof FamilyRefused) throw family;
    return family;
  }

  #found(member: Member, file: string): Family | FamilyRefused {
    // A broken shape must fail alone, before its coordinates choose the faces of a whole family.
    if (usesCoordinates(this.#setup)) judgeShape(member.model.patches.map(measurePatch));
    if (this.#families.size > 0) {
      this.#options.onNote?.(
        `${file} starts another family (other topology, degrees or knots), which gets its own plan`,
      );
    }
    try {
      const { problem } = this.#pose(member, member);
      withPlace("discretization", () =>
        checkPlanFits(planSpecOf(this.#setup, member, problem), this.#options.memoryBytes),
      );
      this.#founders.add(file);
      return { reference: member };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const role = file === this.#setup.reference ? "reference" : "first model";
      return new FamilyRefused(`${error.message.replace(/\.$/, "")} (on ${file}, the ${role} of its family)`);
    }
  }
}

/** A choice that an outage stopped is tried again by the next member. */
function forget(family: Family): (error: unknown) => never {
  return (error) => {
    family.choice = undefined;
    throw error;
  };
}
