import type { Coarsening } from "../../../numerics/sparse/multigrid.ts";
import { basesOf, leafAbove, prolongationOf } from "../basis/nesting.ts";
import type { Layout } from "./layout.ts";
import { elementsOf, patternOf } from "./pattern.ts";
import type { Tie } from "./ties.ts";

/** The space that the tree had `depth` refinements ago, within the one after it. */
export function coarseningOf({ tree, basis, ties }: Layout, depth: number): Coarsening | undefined {
  const [fine, coarse] = basesOf(tree).slice(depth - 1);
  if (!coarse) return undefined;
  const pairs = ties.map(({ leaves }) => ({
    leaves: leaves.map((leaf) => leafAbove(coarse, basis.leaves[leaf])) as Tie["leaves"],
  }));
  return {
    prolongation: prolongationOf(tree, coarse, fine),
    pattern: patternOf(elementsOf(coarse, pairs), coarse.dofs),
  };
}
