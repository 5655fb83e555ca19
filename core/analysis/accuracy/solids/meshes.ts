import type { Team } from "../../../numerics/threads/team.ts";
import { physicsOf } from "../../../physics/table.ts";
import { basesOf } from "../../../spaces/immersed/basis/nesting.ts";
import { CellTree } from "../../../spaces/immersed/cutting/cell-tree.ts";
import { gridOf } from "../../../spaces/immersed/grid/grid.ts";
import { ImmersedSpace } from "../../../spaces/immersed/immersed-space.ts";
import { weighPieces } from "../../../spaces/immersed/integration/weights.ts";
import { refineAll, refineLeaves } from "../../../spaces/immersed/refinement.ts";
import { TooLarge } from "../../../spaces/immersed/system/solver.ts";
import type { SolidTask } from "../../task.ts";

/** A solid's mesh as plain data: for each round of refinement, the ids of the pieces that it refined. */
export type Marks = number[][];

/** What a leaf needs at the very least, with its row of the matrix. */
const LEAST_LEAF_BYTES = 4000;

/** Whether anything was refined. */
export function refineMarked(tree: CellTree, ids: number[]): boolean {
  // Multigrid needs the space as it is now.
  basesOf(tree);
  return refineLeaves(
    tree,
    ids.map((id) => tree.pieces[id]),
  );
}

/** The task's solid on its first grid, and then refined by `marks`. */
export function treeOf({ solid, refine, problem }: SolidTask, bytes = Infinity, marks: Marks = []): CellTree {
  const [regions, sliding] = [problem.boundary.map(({ faces }) => faces), physicsOf(problem).slidingFaces?.(problem)];
  const tree = new CellTree(gridOf(solid, { regions, sliding, uniform: refine }));
  for (let level = 0; level < refine; level++) {
    const least =
      LEAST_LEAF_BYTES *
      tree.leaves().reduce((sum, { volume }) => sum + Math.max(volume * 8 ** (refine - level), 1), 0);
    if (least > bytes) throw new TooLarge(least, bytes);
    refineAll(tree);
  }
  for (const ids of marks) refineMarked(tree, ids);
  return tree;
}

/** A team call, outside any frame that the tree outlives. The space's own memory is freed after `work`. */
export function withSpace<T>(team: Team, tree: CellTree, bytes: number, work: (space: ImmersedSpace) => T): T {
  weighPieces(team, tree.polygons, tree.leaves());
  return team.frame(() => work(new ImmersedSpace(team, tree, bytes)));
}
