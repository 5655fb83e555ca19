import { writeMatrixMarket, writeMatrixMarketVector } from "../../formats/results/matrix-market.ts";
import { writeMeshVtu } from "../../formats/results/mesh-vtu.ts";
import type { NodalField, NodeMesh } from "../../formats/results/node-mesh.ts";
import type { OutputField } from "../../formats/results/output-field.ts";
import { writePvd } from "../../formats/results/pvd.ts";
import { writeVtu } from "../../formats/results/vtu.ts";
import type { PointField } from "../../formats/results/vtu-fields.ts";
import { controlPointField } from "../../formats/results/vtu-fields.ts";
import { solutionPieces, writeFieldAlone, writeGismo } from "../../formats/splines/gismo-writer.ts";
import type { ScalarSpline } from "../../geometry/splines/model.ts";
import { sharedPoints, sumOverCopies } from "../../geometry/topology/shared-points.ts";
import type { Result } from "../../physics/seam/problem.ts";
import { physicsOf } from "../../physics/table.ts";
import type { KeptField } from "../../spaces/space.ts";
import type { Member } from "../family/member.ts";
import { solvedShape } from "../sweep/shape.ts";
import type { AnyJob } from "./job.ts";

/** No suffix ends another, so cases with different stems never share a file. */
const RESULT_SUFFIX = /\.(vtu|pvd|(solution|geometry|field-[^.]+)\.xml|(matrix|load|fixed|solution)\.mtx)$/;

/** The stem of the case that would write a file of this name, or the whole name where none would. */
export const stemOfResult = (name: string): string => name.replace(RESULT_SUFFIX, "");

export interface ResultFile {
  name: string;
  /** Made when asked for, and in pieces where it is large, so that one file is in memory at a time. */
  content(): Uint8Array | string | Iterable<string>;
}

function sensitivityFields({ model, topology }: Member, { gradients }: Result): PointField[] {
  if (!gradients) return [];
  const shared = sharedPoints(model, topology);
  return Object.entries(gradients).map(([objective, vectors]) =>
    controlPointField(`${objective}Sensitivity`, sumOverCopies(shared, vectors)),
  );
}

function pictureOf(job: AnyJob, result: Result, fields: Record<string, KeptField>, time?: number): Uint8Array {
  const problem = time === undefined ? job.problem : { ...job.problem, time: { end: time } };
  const outputsFor = (bodies: number): OutputField[] =>
    physicsOf(problem).outputs(problem, bodies, Object.keys(fields));
  if ("solid" in job) {
    return writeMeshVtu(
      result.mesh as NodeMesh,
      fields as Record<string, NodalField>,
      outputsFor(job.solid.bodies.length),
    );
  }
  const model = solvedShape(job.member.model, problem);
  return writeVtu(
    model,
    fields as Record<string, ScalarSpline[]>,
    outputsFor(model.patches.length),
    sensitivityFields(job.member, result),
  );
}

export function resultFiles(job: AnyJob, result: Result): ResultFile[] {
  const { fields, series, system } = result;
  const files: ResultFile[] = [];
  const add = (suffix: string, content: ResultFile["content"]): void => {
    files.push({ name: job.stem + suffix, content });
  };
  if (fields) add(".vtu", () => pictureOf(job, result, fields));
  if (fields && "plan" in job) {
    const { topology } = job.member;
    const model = solvedShape(job.member.model, job.problem);
    const splines = fields as Record<string, ScalarSpline[]>;
    if (job.output.splines === "separate") {
      add(".geometry.xml", () => writeGismo(model, topology));
      for (const [name, field] of Object.entries(splines))
        add(`.field-${name}.xml`, () => writeFieldAlone(model, name, field, topology));
    } else add(".solution.xml", () => solutionPieces(model, splines, topology));
  }
  if (series) {
    // The last state is the case's own file.
    const suffixes = series.map((_, index) =>
      index + 1 < series.length ? `.t${String(index + 1).padStart(3, "0")}.vtu` : ".vtu",
    );
    for (const [index, state] of series.slice(0, -1).entries())
      add(suffixes[index], () => pictureOf(job, result, state.fields, state.time));
    add(".pvd", () => writePvd(series.map(({ time }, index) => ({ time, file: job.stem + suffixes[index] }))));
  }
  if (system) {
    add(".matrix.mtx", () => writeMatrixMarket(system.matrix));
    for (const vector of ["load", "fixed", "solution"] as const)
      add(`.${vector}.mtx`, () => writeMatrixMarketVector(system[vector]));
  }
  return files;
}
