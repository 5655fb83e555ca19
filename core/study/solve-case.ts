import { compileField } from "../expression/compile.ts";
import { writeSolution } from "../formats/gismo-writer.ts";
import { writeMatrixMarket, writeMatrixMarketVector } from "../formats/matrix-market.ts";
import { writeVtu } from "../formats/vtu.ts";
import type { Field } from "../physics/field.ts";
import type { HeatProblem } from "../physics/problem.ts";
import type { HeatResult } from "../physics/result.ts";
import type { SolverPool } from "../pool/solver-pool.ts";
import type { Prepared } from "./families.ts";
import type { Member } from "./family.ts";
import type { CaseName } from "./names.ts";
import type { SolvedRow } from "./row.ts";
import type { Study } from "./schema.ts";

/** No suffix ends another, so cases with different stems never share a file. */
export const RESULT_SUFFIXES = [
  ".vtu",
  ".solution.xml",
  ".matrix.mtx",
  ".load.mtx",
  ".fixed.mtx",
  ".solution.mtx",
] as const;

export interface ResultFile {
  name: string;
  /** Made when asked for, and in pieces where it is large, so that one file is in memory at a time. */
  content(): Uint8Array | string | Iterable<string>;
}

export interface CaseJob extends CaseName, Prepared {
  member: Member;
  solver: Study["solver"];
  output: Pick<Study["output"], "fields" | "matrix">;
}

export interface SolvedCase {
  row: SolvedRow;
  files: ResultFile[];
  result: HeatResult;
}

function conductivityFields({ conductivity, parameters }: HeatProblem, patches: number): Field[] {
  if (Array.isArray(conductivity)) return conductivity.map((formula) => compileField(formula, parameters));
  return new Array(patches).fill(compileField(conductivity, parameters));
}

function resultFiles({ stem, member, problem }: CaseJob, { temperature, system }: HeatResult): ResultFile[] {
  const { model, topology } = member;
  const files: ResultFile[] = [];
  const add = (suffix: (typeof RESULT_SUFFIXES)[number], content: ResultFile["content"]): void => {
    files.push({ name: stem + suffix, content });
  };
  if (temperature) {
    add(".vtu", () =>
      writeVtu({ model, temperature, conductivity: conductivityFields(problem, model.patches.length) }),
    );
    add(".solution.xml", () => writeSolution(model, temperature, topology));
  }
  if (system) {
    add(".matrix.mtx", () => writeMatrixMarket(system.matrix));
    for (const vector of ["load", "fixed", "solution"] as const) {
      add(`.${vector}.mtx`, () => writeMatrixMarketVector(system[vector]));
    }
  }
  return files;
}

/**
 * From a plan, the physics and a model to a row and its files: the one way that any model is solved. An InputError
 * is the model's fault and will come again; `failedRow` turns it into a row.
 */
export async function solveCase(pool: Pick<SolverPool, "solve">, job: CaseJob): Promise<SolvedCase> {
  const { name, file, plan, problem, member, planSeconds, solver, output } = job;
  const options = { ...solver, field: output.fields, system: output.matrix };
  const [result] = await pool.solve({ plan, problem, model: member.model, options });
  const files = resultFiles(job, result);
  const row: SolvedRow = {
    name,
    status: "ok",
    file,
    ...result.figures,
    seconds: { plan: planSeconds, ...result.seconds, total: planSeconds + result.seconds.total },
    warnings: [...member.warnings, ...result.warnings],
    files: files.map((each) => each.name),
  };
  return { row, files, result };
}
