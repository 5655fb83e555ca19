import type { Team } from "../../numerics/threads/team.ts";
import { type AuditCase, answerCases, audit, type Reduction } from "./answers.ts";
import { type BasisRequest, basisOf } from "./basis.ts";
import type { ReducedModel } from "./model.ts";
import { type ProjectionRequest, project } from "./projection.ts";
import { isLinear, sampleCases } from "./sampling.ts";
import { type TrainingCase, takeSnapshot } from "./snapshots.ts";
import { type SurveyRequest, survey } from "./survey.ts";
import type { Parameters, Sweep } from "./sweep.ts";

/** A sweep is opened only for the steps that need it, since that may take long. */
interface Context {
  team: Team;
  open(): Sweep;
}

/** What threads do for reduced models. Inputs and outputs are plain data, and depend on nothing else. */
const STEPS = {
  sample: ({ open }: Context, { cases, dense }: { cases: Parameters[]; dense: boolean }) =>
    sampleCases(open(), cases, dense),
  isLinear: ({ open }: Context, parameters: Parameters) => isLinear(open(), parameters),
  survey: ({ team }: Context, request: SurveyRequest) => survey(team, request),
  snapshot: ({ open }: Context, training: TrainingCase) => takeSnapshot(open(), training),
  basis: ({ team }: Context, request: BasisRequest) => basisOf(team, request),
  project: ({ open }: Context, request: ProjectionRequest & { basis: Float64Array[] }) =>
    project(open(), request, request.basis),
  audit: ({ open }: Context, { model, cases }: { model: ReducedModel; cases: AuditCase[] }) =>
    audit(open(), model, cases),
  answer: ({ open }: Context, { reduction, cases }: { reduction: Reduction; cases: Parameters[] }) =>
    answerCases(open(), reduction, cases),
};

export type StepName = keyof typeof STEPS;
export type InputOf<Name extends StepName> = globalThis.Parameters<(typeof STEPS)[Name]>[1];
export type OutputOf<Name extends StepName> = ReturnType<(typeof STEPS)[Name]>;

/** These cost as much as a full solve, and get a team like one. The others run on one thread. */
export type LargeStep = "snapshot" | "project";

export const takeStep = (context: Context, name: StepName, input: unknown): unknown =>
  STEPS[name](context, input as never);
