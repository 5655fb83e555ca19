import { InputError } from "../../base/errors.ts";
import { normalizeModel } from "../../formats/splines/normalize.ts";
import type { Model, ScalarSpline } from "../../geometry/splines/model.ts";
import type { LinearSystem } from "../../numerics/linear/linear-system.ts";
import type { Result } from "../../physics/seam/problem.ts";
import type { AnyProblem, FiguresOf } from "../../physics/table.ts";
import { buildPlan } from "../../spaces/patches/plan/build.ts";
import type { Plan } from "../../spaces/patches/plan/plan.ts";
import type { SolvedRow } from "../cases/row.ts";
import { memberOf, planSpecOf, problemOf } from "../family/member.ts";
import { checkSetup } from "../reading/check-study.ts";
import type { Setup, SetupInput } from "../schema/schema.ts";
import { SolverPool } from "../threads/solver-pool.ts";
import { solveTogether } from "./solve-case.ts";

/** All that the members of a family share: the reuse plan, and the physics on its faces. Plain data. */
export interface FamilyPlan {
  readonly plan: Plan;
  readonly problem: AnyProblem;
  readonly solver: Setup["solver"];
}

export interface Solution
  extends FiguresOf<"heat">,
    Pick<SolvedRow, "warnings" | "seconds">,
    Pick<Result, "gradients"> {
  /** One spline a patch. */
  temperature: ScalarSpline[];
  /** With `matrix: true`. */
  system?: LinearSystem;
}

/** Builds the plan, and resolves the boundary selectors, on the first model of a family. */
export function planFamily(first: Model, setup: SetupInput): FamilyPlan {
  const checked = checkSetup(setup);
  const member = memberOf(normalizeModel(first));
  const problem = problemOf(checked, member);
  return { plan: buildPlan(planSpecOf(checked, member, problem)), problem, solver: checked.solver };
}

/** Threads that solve models held in memory. Call `close` when done. */
export class Solver {
  readonly #pool: SolverPool;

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
    const unnamed = { name: "", stem: "", file: "" };
    const output = { fields: true, matrix };
    const [{ row, result }] = await solveTogether(this.#pool, [
      { ...unnamed, ...family, member, planSeconds: 0, output },
    ]);
    const { figures, fields, system, gradients } = result;
    return { ...figures, ...fields, warnings: row.warnings, seconds: row.seconds, system, gradients } as Solution;
  }

  async close(): Promise<void> {
    await this.#pool.close();
  }
}
