import type { SolidTask, Task } from "../../analysis/task.ts";
import { InputError } from "../../base/errors.ts";
import { compileField } from "../../base/expression/compile.ts";
import type { Formula } from "../../base/field.ts";
import { vectorAt } from "../../geometry/primitives/vector.ts";
import { displaceSolid } from "../../geometry/solids/displace.ts";
import type { ControlPointGradient } from "../../geometry/splines/model.ts";
import type { AnyProblem } from "../../physics/table.ts";
import type { Case, Roles } from "../cases/expand.ts";
import type { AnyMember, Member, SolidMember } from "../family/member.ts";
import type { Prepared, PreparedSolid } from "../family/registry.ts";
import type { Study } from "../schema/schema.ts";
import { chainToParameter } from "../sweep/chain.ts";
import type { Parameters } from "../sweep/parameters.ts";
import { atControlPoints, checkNotInsideOut, movesOf, shapeOf, solvedShape } from "../sweep/shape.ts";

interface JobBase extends Case {
  solver: Study["solver"];
  output: Pick<Study["output"], "fields" | "matrix"> & Partial<Study["output"]>;
}

/** One case on patches. The member has the case's own shape. */
export interface CaseJob extends JobBase, Prepared {
  member: Member;
  /** For each parameter of the shape, the derivatives by it that follow from these gradients. */
  chain?(gradients: ControlPointGradient[]): [name: string, derivatives: number[]][];
}

/** One case on a solid. `solid` has the case's own shape. */
export interface SolidJob extends JobBase, PreparedSolid {
  member: SolidMember;
}

export type AnyJob = CaseJob | SolidJob;

/** A case's models, with what its family gives it. */
export interface Started {
  bases: AnyMember[];
  prepared: Prepared | PreparedSolid;
}

/** A solid and its probes, moved by the study's displacement. */
function displaced(
  { solid, problem, accuracy }: PreparedSolid,
  moves: Formula[],
  parameters?: Parameters,
): Pick<PreparedSolid, "solid" | "problem"> {
  const fields = moves.map((move) => compileField(move, parameters));
  const move = (points: Float64Array): Float64Array => {
    const steps = fields.map((field) => atControlPoints(field, points));
    const moved = points.map((x, at) => x + steps[at % 3][Math.floor(at / 3)]);
    if (!moved.every(Number.isFinite))
      throw new InputError("shape moves a point of the solid to a place that is not finite");
    return moved;
  };
  const measures = problem.measures && {
    ...problem.measures,
    probes: problem.measures.probes.map((probe) => ({ ...probe, at: vectorAt(move(Float64Array.from(probe.at)), 0) })),
  };
  return { solid: displaceSolid(solid, move, accuracy), problem: { ...problem, measures } };
}

/** The jobs of cases that share a shape. Throws an InputError where the shape cannot be made. */
export function jobsOf(study: Study, roles: Roles, cases: Case[], { bases, prepared }: Started): AnyJob[] {
  const { shape, solver, output } = study;
  const own = (
    each: Case,
    index: number,
    problem: AnyProblem,
  ): JobBase & Pick<Prepared, "problem" | "planSeconds"> => ({
    ...{ ...each, solver, output },
    problem: { ...problem, parameters: each.parameters },
    planSeconds: index === 0 ? prepared.planSeconds : 0,
  });
  if ("solid" in prepared) {
    const moved = shape?.displacement ? displaced(prepared, movesOf(shape), cases[0].parameters) : prepared;
    return cases.map((each, index) => ({
      ...prepared,
      ...own(each, index, moved.problem),
      solid: moved.solid,
      member: bases[0] as SolidMember,
    }));
  }
  const [first, models] = [bases[0] as Member, (bases as Member[]).map(({ model }) => model)];
  const member = shape ? { ...first, model: shapeOf(shape, models, cases[0].parameters ?? {}) } : first;
  if (shape) checkNotInsideOut(member.model, models[0], member.topology);
  // The derivative by a parameter that the physics use too would lack their part.
  const names = roles.shape.filter((name) => !roles.material.includes(name) && !roles.load.includes(name));
  return cases.map((each, index) => ({
    ...{ ...prepared, ...own(each, index, prepared.problem), member },
    chain: (gradients) =>
      names.map((name) => [name, chainToParameter(shape ?? {}, models, each.parameters ?? {}, name, gradients)]),
  }));
}

/** What the threads are sent for jobs that share a matrix. */
export function taskOf(jobs: AnyJob[]): Task | SolidTask {
  const [job] = jobs;
  const [problem, ...variants] = jobs.map((each) => each.problem);
  const options = { ...job.solver, accuracy: job.accuracy, field: job.output.fields, system: job.output.matrix };
  if ("solid" in job) return { solid: job.solid, refine: job.refine, problem, variants, options };
  const { plan, pieces, spec, choice, member } = job;
  return { plan, pieces, spec, choice, model: solvedShape(member.model, problem), problem, variants, options };
}
