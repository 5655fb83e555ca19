import { InputError } from "../errors.ts";
import { normalizeModel } from "../formats/normalize.ts";
import type { HeatProblem } from "../physics/problem.ts";
import type { HeatFigures, HeatResult, LinearSystem } from "../physics/result.ts";
import { buildPlan } from "../plan/build.ts";
import type { Plan } from "../plan/plan.ts";
import { SolverPool } from "../pool/solver-pool.ts";
import type { Model, ScalarSpline } from "../splines/model.ts";
import { checkSetup } from "./check-study.ts";
import { memberOf, planSpecOf, problemOf } from "./family.ts";
import type { SolvedRow } from "./row.ts";
import type { Setup, SetupInput } from "./schema.ts";
import { solveTogether } from "./solve-case.ts";

/** All that the members of a family share: the reuse plan, and the physics on its faces. Plain data. */
export interface FamilyPlan {
  readonly plan: Plan;
  readonly problem: HeatProblem;
  readonly solver: Setup["solver"];
}

export interface Solution extends HeatFigures, Pick<SolvedRow, "warnings" | "seconds">, Pick<HeatResult, "gradients"> {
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
    const { figures, temperature = [], system, gradients } = result;
    return { ...figures, warnings: row.warnings, seconds: row.seconds, temperature, system, gradients };
  }

  async close(): Promise<void> {
    await this.#pool.close();
  }
}
