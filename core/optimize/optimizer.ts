import { InputError } from "../base/errors.ts";
import type { ControlPointGradient, Model } from "../geometry/splines/model.ts";
import { certifyPatch, certifyUnfolded } from "../geometry/volumes/certify.ts";
import { signedVolume } from "../geometry/volumes/volume.ts";
import { figureOf } from "../study/cases/row.ts";
import type { Study } from "../study/schema/schema.ts";
import type { CaseJob } from "../study/solving/job.ts";
import { solveTogether } from "../study/solving/solve-case.ts";
import type { Parameters } from "../study/sweep/parameters.ts";
import { checkNotInsideOut } from "../study/sweep/shape.ts";
import type { SolverPool } from "../study/threads/solver-pool.ts";
import { descend, type Evaluation, feasibleStart, type Halt, type Landscape, type Position } from "./descent.ts";
import type { DesignSpace } from "./design-space.ts";

type Settings = NonNullable<Study["optimize"]>;

/** An accepted shape. */
export interface Step {
  objective: number;
  volume: number;
  minScaledJacobian: number;
  parameters?: Parameters;
}

type Solved = Evaluation & { step: Step };

export interface Course extends Halt {
  /** From the start, whose volume alone may be out of bounds, to the best. */
  steps: Step[];
  position: Position;
  converged: boolean;
}

export interface Optimization {
  settings: Settings;
  space: DesignSpace;
  pool: Pick<SolverPool, "solve">;
  /** The job of the unchanged model, whose plan serves every step. */
  job: CaseJob;
}

export function jobAt({ space, job }: Optimization, x: number[]): CaseJob {
  const parameters = space.parametersAt(x);
  return {
    ...job,
    parameters,
    problem: { ...job.problem, parameters },
    member: { ...job.member, model: space.shapeAt(x) },
  };
}

/** Throws unless each patch is certified with the sign that it had, and touches zero only if it did at the start. */
function soundnessCheck(start: Model): (model: Model) => void {
  const demands = start.patches.map((patch, index) => {
    const certify = certifyPatch(patch).certified ? certifyPatch : certifyUnfolded;
    const { certified, sign } = certify(patch);
    if (certified) return { certify, sign };
    throw new InputError(
      `patch ${index} of the starting shape cannot be certified free of folds. Start from a sounder shape`,
    );
  });
  return ({ patches }) => {
    for (const [index, { certify, sign }] of demands.entries()) {
      const proof = certify(patches[index]);
      if (!proof.certified || proof.sign !== sign) {
        throw new InputError(`patch ${index} cannot be certified free of folds`);
      }
    }
  };
}

function landscapeOf(optimization: Optimization): Landscape<Solved> {
  const {
    settings,
    space,
    pool,
    job: { member },
  } = optimization;
  const { objective, goal, volume, tolerance } = settings;
  const sign = goal === "minimize" ? 1 : -1;
  const volumeOf = (x: number[]): number =>
    space.shapeAt(x).patches.reduce((sum, patch) => sum + Math.abs(signedVolume(patch)), 0);
  checkNotInsideOut(space.shapeAt(space.start), member.model, member.topology);
  const checkSound = soundnessCheck(space.shapeAt(space.start));
  const first = volumeOf(space.start);
  const { min = -Infinity, max = Infinity } = volume === "keep" ? { min: first, max: first } : (volume ?? {});
  if (min > max) throw new InputError(`optimize.volume is infeasible: min, ${min}, is above max, ${max}`);
  async function evaluate(x: number[]): Promise<Solved> {
    const { problem, ...job } = jobAt(optimization, x);
    checkSound(job.member.model);
    const bare = { ...problem, measures: undefined, exact: undefined, gradients: [objective, "volume" as const] };
    const [{ result }] = await solveTogether(pool, [
      { ...job, problem: bare, output: { fields: false, matrix: false } },
    ]);
    const [slopes, volumeSlopes] = space.slopesAt(
      x,
      bare.gradients.map((name) => result.gradients?.[name] as ControlPointGradient),
    );
    const minScaledJacobian = job.member.model.patches.reduce(
      (least, patch) => Math.min(least, certifyUnfolded(patch).minScaledJacobian),
      1,
    );
    const step = {
      objective: figureOf(result.figures, objective) as number,
      volume: volumeOf(x),
      minScaledJacobian,
      parameters: job.parameters,
    };
    return {
      value: sign * step.objective,
      slopes: slopes.map((slope) => sign * slope),
      volume: step.volume,
      volumeSlopes,
      step,
    };
  }
  return { evaluate, volumeOf, volumeBounds: [min, max], tolerance };
}

/** Yields the course after every accepted step. Given an earlier one, it goes on exactly as that would have. */
export async function* optimize(optimization: Optimization, earlier?: Course): AsyncGenerator<Course> {
  const { settings, space } = optimization;
  const landscape = landscapeOf(optimization);
  let here = await landscape.evaluate(earlier?.position.x ?? space.start);
  let course = earlier;
  if (!course) {
    const [position, feasible] = await feasibleStart(landscape, space.start, here);
    course = { steps: [...new Set([here.step, feasible.step])], position, converged: false };
    here = feasible;
  }
  yield course;
  while (!course.converged && course.steps.length <= settings.maxSteps) {
    const next: [Position, Solved] | Halt = await descend(landscape, course.position, here);
    if (Array.isArray(next)) {
      here = next[1];
      course = { steps: [...course.steps, here.step], position: next[0], converged: false };
    } else course = { ...course, ...next, converged: true };
    yield course;
  }
}
