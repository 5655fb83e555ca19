import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../base/errors.ts";
import type { ReadSolid } from "../../formats/solids/read-solid.ts";
import { normalizeModel } from "../../formats/splines/normalize.ts";
import type { Model, ScalarSpline } from "../../geometry/splines/model.ts";
import type { LinearSystem } from "../../numerics/linear/linear-system.ts";
import type { Result } from "../../physics/seam/problem.ts";
import type { AnyProblem } from "../../physics/table.ts";
import { buildPlan } from "../../spaces/patches/plan/build.ts";
import type { Plan } from "../../spaces/patches/plan/plan.ts";
import type { PlanSpec } from "../../spaces/patches/plan/spec.ts";
import { planFingerprint } from "../../spaces/patches/plan/spec.ts";
import { nameCases } from "../cases/names.ts";
import type { RowFigures, SolvedRow } from "../cases/row.ts";
import type { Member, SolidMember } from "../family/member.ts";
import { memberOf, planSpecOf, SOLIDS } from "../family/member.ts";
import { poseOnPatches } from "../family/problem.ts";
import type { Prepared, PreparedSolid } from "../family/registry.ts";
import { Families } from "../family/registry.ts";
import { checkSetup } from "../reading/check-study.ts";
import type { Setup, SetupInput } from "../schema/schema.ts";
import type { LengthUnit } from "../schema/units.ts";
import { METRES, unitOf } from "../schema/units.ts";
import { SolverPool } from "../threads/solver-pool.ts";
import type { AnyJob } from "./job.ts";
import type { ResultFile } from "./result-files.ts";
import { resultFiles } from "./result-files.ts";
import { solveTogether } from "./solve-case.ts";

/** All that the members of a family share: the reuse plan, and the physics on its faces. Plain data. */
export interface FamilyPlan {
  readonly plan: Plan;
  readonly problem: AnyProblem;
  readonly solver: Setup["solver"];
  /** What the plan was made from. With it, a member's own labels and regions count. */
  readonly origin?: { setup: Setup; reference: Member };
}

export interface Solution extends RowFigures, Pick<SolvedRow, "warnings" | "seconds">, Pick<Result, "gradients"> {
  /** One spline a patch. */
  temperature: ScalarSpline[];
  /** With `matrix: true`. */
  system?: LinearSystem;
}

/** The figures of a solid's row. */
export type SolidSolution = Omit<Solution, "temperature" | "gradients" | "system">;

/** Builds the plan, and resolves the boundary selectors, on the first model of a family. */
export function planFamily(first: Model, setup: SetupInput): FamilyPlan {
  const checked = checkSetup(setup);
  const member = memberOf(normalizeModel(first));
  const { problem } = poseOnPatches(checked, member, member);
  return {
    plan: buildPlan(planSpecOf(checked, member, problem)),
    problem,
    solver: checked.solver,
    origin: { setup: checked, reference: member },
  };
}

const UNNAMED = { name: "", stem: "", file: "" };
/** Kept beside the solutions, which stay plain data. Their `seconds` outlast a shallow copy. */
const FILES = new WeakMap<object, (stem: string) => ResultFile[]>();

/** The files that a run would write for a solution, each starting with `stem`. */
export function filesOfSolution({ seconds }: SolidSolution, stem: string): ResultFile[] {
  const files = FILES.get(seconds);
  if (!files) throw new InputError("this is not a solution that a Solver gave");
  return files(nameCases([""], [], [stem])[0].stem);
}

/** A solid, with its unit where its file gives one. */
export type Part = ReadSolid;

function inUnit(part: Part, unit?: LengthUnit): Part {
  if (unit === undefined || part.metres === undefined || unitOf(part.metres) === unit) return part;
  const { solid } = part;
  const factor = part.metres / METRES[unit];
  const scaled = { ...solid, vertices: solid.vertices.map((x) => factor * x), tolerance: factor * solid.tolerance };
  return { ...part, solid: scaled, metres: METRES[unit] };
}

/** Threads that solve models held in memory. Call `close` when done. */
export class Solver {
  readonly #pool: SolverPool;
  readonly #families = new WeakMap<FamilyPlan, Families>();

  constructor({ threads }: { threads?: number } = {}) {
    this.#pool = new SolverPool({ threads });
  }

  /** Calls may overlap. Rejects with an InputError where the model is bad or of another family. */
  async solve(family: FamilyPlan, model: Model, { matrix = false }: { matrix?: boolean } = {}): Promise<Solution> {
    const member = memberOf(normalizeModel(model));
    if (member.family !== family.plan.family) {
      throw new InputError(
        "the model is of another family than the plan: its topology, degrees or knots differ. Give it a plan of its own",
      );
    }
    const prepared = await this.#prepare(family, member);
    const { solution, result } = await this.#solveJob({
      ...UNNAMED,
      ...prepared,
      member,
      solver: family.solver,
      output: { fields: true, matrix },
    });
    return { ...solution, ...result.fields, system: result.system, gradients: result.gradients } as Solution;
  }

  /** Solves a solid that `readSolid` gave, to the setup's accuracy. */
  async solveSolid(part: Part, setup: SetupInput): Promise<SolidSolution> {
    const checked = checkSetup(setup);
    const member: SolidMember = { ...inUnit(part, checked.units?.length), family: SOLIDS };
    const prepared = (await new Families(checked).prepare(member, "the solid")) as PreparedSolid;
    const job = { ...UNNAMED, ...prepared, member, solver: checked.solver, output: { fields: true, matrix: false } };
    return (await this.#solveJob(job)).solution;
  }

  async #prepare(family: FamilyPlan, member: Member): Promise<Prepared> {
    if (!family.origin) return { ...family, warnings: [], planSeconds: 0 };
    const { setup, reference } = family.origin;
    let families = this.#families.get(family);
    if (!families) {
      // A plan keeps its mesh unless the setup asks for an accuracy.
      const kept = { ...setup, discretization: { ...setup.discretization, refine: setup.discretization.refine ?? 0 } };
      const planFor = (spec: PlanSpec): Plan =>
        planFingerprint(spec) === family.plan.fingerprint ? family.plan : buildPlan(spec);
      families = new Families(kept, { planFor });
      families.admit(reference, "the first model");
      this.#families.set(family, families);
    }
    const prepared = (await families.prepare(member, "the model", this.#pool)) as Prepared;
    // A caller may have changed the plan's problem, to solve other physics on the same faces.
    const changed = !isDeepStrictEqual(family.problem, families.admit(reference, "the first model"));
    return { ...prepared, planSeconds: 0, ...(changed && { problem: family.problem }) };
  }

  async #solveJob(job: AnyJob): Promise<{ solution: SolidSolution; result: Result }> {
    const [{ row, result }] = await solveTogether(this.#pool, [job]);
    const solution = { ...(result.figures as RowFigures), warnings: row.warnings, seconds: row.seconds };
    FILES.set(solution.seconds, (stem) => resultFiles({ ...job, stem }, result));
    return { solution, result };
  }

  async close(): Promise<void> {
    await this.#pool.close();
  }
}
