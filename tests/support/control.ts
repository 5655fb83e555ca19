import { refinePatches } from "../../core/analysis/accuracy/on-patches.ts";
import { solveTask } from "../../core/analysis/solve-task.ts";
import { buildPlan } from "../../core/spaces/patches/plan/build.ts";
import { memberOf, planSpecOf } from "../../core/study/family/member.ts";
import { poseOnPatches } from "../../core/study/family/problem.ts";
import { checkSetup } from "../../core/study/reading/check-study.ts";
import { solvedShape } from "../../core/study/sweep/shape.ts";
import { soloTeam } from "./engine.ts";

/** A study's task on one model, as the threads would get it. */
export function taskFor(model, setup, choice?) {
  const [checked, member] = [checkSetup(setup), memberOf(model)];
  const { problem, pieces } = poseOnPatches(checked, member, member);
  const spec = { ...planSpecOf(checked, member, problem), ...(choice && { mesh: choice.mesh }) };
  const options = { ...checked.solver, accuracy: checked.accuracy };
  return { plan: buildPlan(spec), model: solvedShape(model, problem), pieces, spec, choice, problem, options };
}

/** Solves a study on this thread, under accuracy control. */
export const controlled = (model, setup, { choice = undefined, bytes = 1e9, deadline = undefined } = {}) =>
  refinePatches(soloTeam(), taskFor(model, setup, choice), { bytes, deadline })[0];

/** Solves a study on this thread, on the mesh of its `discretization`. */
export const onFixedMesh = (model, setup) => solveTask(soloTeam(), taskFor(model, setup), Infinity)[0];
