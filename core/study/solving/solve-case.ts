import { writeMatrixMarket, writeMatrixMarketVector } from "../../formats/results/matrix-market.ts";
import { writeVtu } from "../../formats/results/vtu.ts";
import { controlPointField, type PointField } from "../../formats/results/vtu-fields.ts";
import { writeSolution } from "../../formats/splines/gismo-writer.ts";
import type { ControlPointGradient, ScalarSpline } from "../../geometry/splines/model.ts";
import { sharedPoints, sumOverCopies } from "../../geometry/topology/shared-points.ts";
import type { Result } from "../../physics/seam/problem.ts";
import type { FiguresOf } from "../../physics/table.ts";
import { physicsOf } from "../../physics/table.ts";
import type { Case } from "../cases/expand.ts";
import type { SolvedRow } from "../cases/row.ts";
import type { Member } from "../family/member.ts";
import type { Prepared } from "../family/registry.ts";
import type { Study } from "../schema/schema.ts";
import type { SolverPool } from "../threads/solver-pool.ts";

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

export interface CaseJob extends Case, Prepared {
  member: Member;
  solver: Study["solver"];
  output: Pick<Study["output"], "fields" | "matrix">;
  /** For each parameter of the shape, the derivatives by it that follow from these gradients. */
  chain?(gradients: ControlPointGradient[]): [name: string, derivatives: number[]][];
}

export interface SolvedCase {
  row: SolvedRow;
  files: ResultFile[];
  result: Result;
}

function sensitivityFields({ model, topology }: Member, { gradients }: Result): PointField[] {
  if (!gradients) return [];
  const shared = sharedPoints(model, topology);
  return Object.entries(gradients).map(([objective, vectors]) =>
    controlPointField(`${objective}Sensitivity`, sumOverCopies(shared, vectors)),
  );
}

function resultFiles({ stem, member, problem }: CaseJob, result: Result): ResultFile[] {
  const { system } = result;
  const fields = result.fields as Record<string, ScalarSpline[]> | undefined;
  const { model, topology } = member;
  const files: ResultFile[] = [];
  const add = (suffix: (typeof RESULT_SUFFIXES)[number], content: ResultFile["content"]): void => {
    files.push({ name: stem + suffix, content });
  };
  if (fields) {
    const outputs = physicsOf(problem).outputs(problem, model.patches.length, Object.keys(fields));
    add(".vtu", () => writeVtu(model, fields, outputs, sensitivityFields(member, result)));
    add(".solution.xml", () => writeSolution(model, fields, topology));
  }
  if (system) {
    add(".matrix.mtx", () => writeMatrixMarket(system.matrix));
    for (const vector of ["load", "fixed", "solution"] as const) {
      add(`.${vector}.mtx`, () => writeMatrixMarketVector(system[vector]));
    }
  }
  return files;
}

function parameterGradients({ chain }: CaseJob, { gradients }: Result): SolvedRow["gradients"] {
  const byParameter = gradients && chain?.(Object.values(gradients));
  if (!gradients || !byParameter?.length) return undefined;
  const along = (index: number): Record<string, number> =>
    Object.fromEntries(byParameter.map(([name, derivatives]) => [name, derivatives[index]]));
  return Object.fromEntries(Object.keys(gradients).map((objective, index) => [objective, along(index)]));
}

function solvedCase(job: CaseJob, result: Result): SolvedCase {
  const { name, file, parameters, member, planSeconds } = job;
  const [files, gradients] = [resultFiles(job, result), parameterGradients(job, result)];
  const total = planSeconds + result.seconds.total;
  const row: SolvedRow = {
    name,
    status: "ok",
    file,
    // The letter keeps a spreadsheet from reading it as a number.
    family: `f${member.family.slice(0, 8)}`,
    ...(parameters && { parameters }),
    ...(result.figures as FiguresOf<"heat">),
    ...(gradients && { gradients }),
    ...(member.fit && { fit: member.fit.quality }),
    seconds: { plan: planSeconds, ...result.seconds, total, ...(member.fit && { fit: member.fit.seconds }) },
    warnings: [...member.warnings, ...result.warnings],
    files: files.map((each) => each.name),
  };
  return { row, files, result };
}

/**
 * From a plan, the physics and a model to rows and their files: the one way that any model is solved. The jobs may
 * differ only in loads and boundary values, and share one matrix. An InputError is a case's own fault and will come
 * again; `failedRow` turns it into a row.
 */
export async function solveTogether(pool: Pick<SolverPool, "solve">, jobs: CaseJob[]): Promise<SolvedCase[]> {
  const { plan, member, solver, output } = jobs[0];
  const [problem, ...variants] = jobs.map((job) => job.problem);
  const options = { ...solver, field: output.fields, system: output.matrix };
  const results = await pool.solve({ plan, problem, variants, model: member.model, options });
  return results.map((result, index) => solvedCase(jobs[index], result));
}
