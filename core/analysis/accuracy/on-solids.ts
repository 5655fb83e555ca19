import { secondsSince } from "../../base/clock.ts";
import type { Vector } from "../../geometry/primitives/vector.ts";
import type { Team } from "../../numerics/threads/team.ts";
import type { Result } from "../../physics/seam/problem.ts";
import type { AnyProblem } from "../../physics/table.ts";
import { physicsOf } from "../../physics/table.ts";
import type { Piece } from "../../spaces/immersed/cutting/cell.ts";
import type { CellTree } from "../../spaces/immersed/cutting/cell-tree.ts";
import { hubOf } from "../../spaces/immersed/cutting/pieces.ts";
import { toWorld } from "../../spaces/immersed/grid/frame.ts";
import type { ImmersedSpace } from "../../spaces/immersed/immersed-space.ts";
import { worstLeaves } from "../../spaces/immersed/refinement.ts";
import { TooLarge } from "../../spaces/immersed/system/solver.ts";
import { chargeFirst } from "../shared-time.ts";
import type { Limits, SolidTask } from "../task.ts";
import type { Obstacle } from "./shortfall.ts";
import { shortfall } from "./shortfall.ts";
import { type Marks, refineMarked, treeOf, withSpace } from "./solids/meshes.ts";
import type { Verdict } from "./solids/verdict.ts";
import { judge } from "./solids/verdict.ts";

/** The least share of the accuracy that is left to the mesh, where a physics' own steps take the rest. */
const LEAST_SHARE = 0.5;
/** An estimate is only that, so refinement goes on to this share of what is left. */
const USED_SHARE = 0.9;
/** The bounds on the share of the estimate that a round refines, and how much of that share it removes. */
const LEAST_BULK = 0.35;
const MOST_BULK = 0.75;
const YIELD = 0.8;
/** A round aims at this share of the error that is allowed. */
const AIM = 0.8;
const MOST_ROUNDS = 24;
/** Refinement has stalled where so many rounds leave this share of the error. */
const PATIENCE = 4;
const STALL = 0.8;
/** A round takes up to about this many times as long as the one before. */
const GROWTH = 5;

interface Round {
  space: ImmersedSpace;
  results: Result[];
}

const solveOn = (team: Team, tree: CellTree, task: SolidTask, problems: AnyProblem[], bytes: number): Round =>
  withSpace(team, tree, bytes, (space) => ({
    space,
    results: physicsOf(task.problem).solve(space, problems, task.options ?? {}),
  }));

const drawn = ({ space, results }: Round): Result[] => results.map((result) => ({ ...result, mesh: space.nodeMesh }));

function worstPlace({ layout, review }: ImmersedSpace): Vector {
  const [worst] = worstLeaves(layout.basis.leaves, review.shares, Number.EPSILON);
  return toWorld(layout.tree.grid.frame, hubOf((worst ?? layout.basis.leaves[0]).cell));
}

/** Where figures are read is refined too, or their standing still would mean nothing. Corner stresses are not chased. */
function leavesToRefine({ layout, review, watched }: ImmersedSpace, verdict: Verdict, room: number): Piece[] {
  const bulk = Math.min(
    MOST_BULK,
    Math.max(verdict.figure ? LEAST_BULK : MOST_BULK, (1 - (AIM * room) / verdict.overall) / YIELD),
  );
  const peaks = verdict.warnings.length === 0 ? watched.peaks : [];
  return [...worstLeaves(layout.basis.leaves, review.shares, bulk), ...watched.probes, ...peaks];
}

export interface Refined {
  result: Result;
  marks: Marks;
  verdict: Verdict;
}

/** Refines until one problem meets its accuracy, on the mesh of `given` or a finer one. A team call. */
export function refineSolid(
  team: Team,
  task: SolidTask,
  problem: AnyProblem,
  limits: Limits,
  given: Marks = [],
): Refined {
  const accuracy = task.options?.accuracy as number;
  // A mesh is judged against the one before it.
  const marks = given.slice(0, -1);
  const tree = treeOf(task, limits.bytes, marks);
  let last: { round: Round; verdict: Verdict } | undefined;
  const errors: number[] = [];
  let obstacle: Obstacle | undefined;
  const seconds = { assemble: 0, solve: 0, total: 0 };
  for (let count = 1; ; count++) {
    const start = Date.now();
    let round: Round;
    try {
      round = solveOn(team, tree, task, [problem], limits.bytes);
    } catch (error) {
      if (!(error instanceof TooLarge && last)) throw error;
      obstacle = "memory";
      marks.pop();
      break;
    }
    const [result] = round.results;
    seconds.assemble += result.seconds.assemble;
    seconds.solve += result.seconds.solve;
    const verdict = judge(physicsOf(problem), result, round.space.review.error, accuracy, last?.verdict);
    last = { round, verdict };
    const room = USED_SHARE * Math.max(LEAST_SHARE * accuracy, accuracy - (result.figures.estimatedError ?? 0));
    if (count > 1 && verdict.error <= room) break;
    errors.push(verdict.error);
    const stalled = count > 2 * PATIENCE && verdict.error > STALL * Math.max(...errors.slice(-1 - PATIENCE, -1));
    const { deadline } = limits;
    // Clocks differ between threads, so one reads for all.
    if (deadline && team.sum(1, () => Number(Date.now() + GROWTH * (Date.now() - start) > deadline))) obstacle = "time";
    else if (count === MOST_ROUNDS || stalled) obstacle = "singular point";
    if (obstacle) break;
    const ids = given[marks.length] ?? leavesToRefine(round.space, verdict, room).map(({ id }) => id);
    if (!refineMarked(tree, ids)) {
      obstacle = "singular point";
      break;
    }
    marks.push(ids);
  }
  const { round, verdict } = last;
  const [result] = drawn(round);
  const estimatedError = verdict.error + (result.figures.estimatedError ?? 0);
  const missed =
    obstacle &&
    estimatedError > accuracy &&
    shortfall(estimatedError, accuracy, worstPlace(round.space), obstacle, verdict.figure);
  const warnings = [...result.warnings, ...verdict.warnings, ...(missed ? [missed] : [])];
  return { marks, verdict, result: { ...result, figures: { ...result.figures, estimatedError }, warnings, seconds } };
}

/** Solves a solid, to its accuracy where it has one. A problem's result does not depend on which variants come with it. */
export function solveSolid(team: Team, task: SolidTask, limits: Limits): Result[] {
  const start = performance.now();
  const problems = [task.problem, ...(task.variants ?? [])];
  const results =
    task.options?.accuracy === undefined
      ? drawn(solveOn(team, treeOf(task, limits.bytes), task, problems, limits.bytes))
      : problems.map((problem) => {
          const begun = performance.now();
          const { result } = team.frame(() => refineSolid(team, task, problem, limits));
          result.seconds.total = secondsSince(begun);
          return result;
        });
  chargeFirst(results, start);
  return results;
}
