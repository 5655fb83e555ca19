import type { Team } from "../../numerics/threads/team.ts";
import type { Result } from "../../physics/seam/problem.ts";
import { physicsOf } from "../../physics/table.ts";
import { ImmersedSpace } from "../../spaces/immersed/immersed-space.ts";
import { weighPieces } from "../../spaces/immersed/integration/weights.ts";
import { SolidSites } from "../../spaces/immersed/solid-sites.ts";
import { refineSolid } from "../accuracy/on-solids.ts";
import { type Marks, refineMarked, treeOf, withSpace } from "../accuracy/solids/meshes.ts";
import { judge } from "../accuracy/solids/verdict.ts";
import { meshWarnings, type Trend, trendOf } from "../accuracy/trend.ts";
import type { Limits, SolidTask } from "../task.ts";
import { solveOn, thirdsOf } from "./posing.ts";
import { inFrame, type Parameters, type SolvedOnMesh, type Sweep } from "./sweep.ts";

/** The one mesh of a sweep on a solid. Plain JSON. */
export interface SolidChoice extends Trend {
  marks: Marks;
  /** The most that an estimated error was, in times the indicator. */
  gain: number;
}

export interface SolidSweep extends SolidTask {
  /** Without it, the mesh is the first grid. */
  choice?: SolidChoice;
}

/** The share of the accuracy that the mesh is chosen for, which leaves room for other cases and for reduction. */
const CHOSEN_SHARE = 0.55;
/** An indicator alone is taken to hide this many times the error that it did where the mesh was chosen. */
const REVIEW_SAFETY = 1.25;

/** Refines for each case in turn. Nothing where one cannot reach the accuracy. A team call. */
export function chooseSolidMesh(
  team: Team,
  task: SolidTask,
  cases: Parameters[],
  limits: Limits,
): SolidChoice | undefined {
  const accuracy = CHOSEN_SHARE * (task.options?.accuracy as number);
  const tight = { ...task, options: { ...task.options, accuracy, field: false } };
  let choice: SolidChoice | undefined;
  for (const parameters of cases) {
    const problem = { ...task.problem, parameters };
    const { marks, verdict } = team.frame(() => refineSolid(team, tight, problem, limits, choice?.marks));
    if (!verdict.coarser || verdict.error > accuracy) return undefined;
    const { ratios } = trendOf(physicsOf(problem), verdict.coarser, verdict.result);
    const gain = Math.max(choice?.gain ?? 1, verdict.indicator > 0 ? verdict.error / verdict.indicator : 1);
    choice = { marks, gain, ratios, warnings: verdict.warnings };
  }
  return choice;
}

/** The space's estimate of the error in a field that it did not solve for. */
function indicatorOf(space: ImmersedSpace, { posed, field }: SolvedOnMesh): number {
  space.review.clear();
  if (posed.kind === "scalar") space.scalarSystem(posed.equation).review(posed.loading, field);
  else {
    const system = space.vectorSystem(posed.equation);
    system.review(posed.loading, system.fieldOf(thirdsOf(field)));
  }
  return space.review.error;
}

export function sweepOnSolid(team: Team, sweep: SolidSweep, { bytes }: Limits): Sweep {
  const { problem, options = {}, choice = { marks: [], gain: 1, ratios: {}, warnings: [] } } = sweep;
  const [physics, { marks, gain }] = [physicsOf(problem), choice];
  const sitesByDensity = new Map<boolean, SolidSites>();
  let kept: ImmersedSpace | undefined;
  const space = (): ImmersedSpace => {
    if (kept) return kept;
    const tree = treeOf(sweep, bytes, marks);
    weighPieces(team, tree.polygons, tree.leaves());
    kept = new ImmersedSpace(team, tree, bytes);
    return kept;
  };
  const withError = (result: Result, estimatedError: number): Result => ({
    ...result,
    figures: { ...result.figures, estimatedError },
  });
  const unreviewed = (result: Result): Result => ({
    ...result,
    mesh: space().nodeMesh,
    warnings: [...result.warnings, ...meshWarnings(physics, choice, result)],
  });

  const opened: Sweep = {
    ...{ team, problem, options, unreviewed, moves: false, weak: true },
    inFull(_parameters, work) {
      const own = space();
      return team.frame(() => work(own));
    },
    quickly(_parameters, dense, work) {
      const own = space();
      const sites = sitesByDensity.get(dense) ?? new SolidSites(own.layout, dense);
      sitesByDensity.set(dense, sites);
      return inFrame(team, () => work(own, sites));
    },
    controlled(parameters, first) {
      const accuracy = options.accuracy as number;
      const tree = treeOf(sweep, bytes, marks.slice(0, -1));
      const before = withSpace(team, tree, bytes, (coarser) =>
        judge(physics, solveOn(opened, coarser, parameters), coarser.review.error, accuracy),
      );
      refineMarked(tree, marks[marks.length - 1]);
      const { result, error } = withSpace(team, tree, bytes, (own) =>
        judge(physics, first(own), own.review.error, accuracy, before),
      );
      return withError(result, error);
    },
    reviewed(_parameters, solved) {
      const own = space();
      const indicator = inFrame(team, () => indicatorOf(own, solved));
      return withError(unreviewed(solved.result), REVIEW_SAFETY * gain * indicator);
    },
  };
  return opened;
}
