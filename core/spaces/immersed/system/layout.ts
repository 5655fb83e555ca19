import { InputError } from "../../../base/errors.ts";
import { totalOf } from "../../../base/total.ts";
import { formatNumber } from "../../../geometry/primitives/vector.ts";
import { sharedIntegers } from "../../../numerics/sparse/shared-integers.ts";
import type { SparsePattern } from "../../../numerics/sparse/sparse-matrix.ts";
import type { Team } from "../../../numerics/threads/team.ts";
import { basesOf } from "../basis/nesting.ts";
import type { Piece } from "../cutting/cell.ts";
import { volumeOfCell } from "../cutting/cell.ts";
import type { CellTree } from "../cutting/cell-tree.ts";
import type { Mesh } from "../integration/sampler.ts";
import type { Lists } from "./pattern.ts";
import { elementsOf, patternOf } from "./pattern.ts";
import type { Parts, Tie } from "./ties.ts";
import { findParts, findTies } from "./ties.ts";

/** A mesh, with all that its matrices share. What kernels read is in the team's memory. */
export interface Layout extends Mesh {
  /** What the leaves' rules add up to. */
  volume: number;
  ties: Tie[];
  parts: Parts;
  elements: Lists;
  pattern: SparsePattern;
}

/** Moving vertices off the knots changes the volume by up to this share of the size, times the area. */
const SHIFT = 1e-5;
const AREA_TOLERANCE = 1e-3;

/** The pieces must add up to the solid. They do not where its surface is open, or overlaps itself. */
function checkedVolume({ grid }: CellTree, leaves: Piece[]): number {
  let [volume, area] = [0, 0];
  for (const { weights, cell, facets } of leaves) {
    volume += totalOf(weights) * volumeOfCell(cell);
    for (const facet of facets) area += facet.area;
  }
  const allowance = Math.max(SHIFT * grid.skin.size * grid.area, 1e-4 * grid.volume);
  if (Math.abs(volume - grid.volume) <= allowance && Math.abs(area / grid.area - 1) <= AREA_TOLERANCE) return volume;
  const [inCells, inSolid] = [
    [volume, area],
    [grid.volume, grid.area],
  ].map((pair) => pair.map((each) => formatNumber(each, 6)).join(" and "));
  throw new InputError(
    `its volume and area are ${inSolid}, but those of its cells add up to ${inCells}. ` +
      "Its surface is open or crosses itself; export it again as a closed solid",
  );
}

/** A team call, on a tree whose leaves have been weighed. */
export function layOut(team: Team, tree: CellTree): Layout {
  const [own] = basesOf(tree);
  const volume = checkedVolume(tree, own.leaves);
  const weights = team.allocate(own.weights.length);
  team.each(1, () => weights.set(own.weights));
  const [rows, starts, unknowns] = [own.rows, own.starts, own.unknowns].map((each) => sharedIntegers(team, each));
  const mesh = { team, tree, basis: { ...own, rows, starts, unknowns, weights } };
  const ties = findTies(mesh);
  const elements = elementsOf(own, ties);
  const local = patternOf(elements, own.dofs);
  const pattern = {
    ...local,
    starts: sharedIntegers(team, local.starts),
    columns: sharedIntegers(team, local.columns),
  };
  return { ...mesh, volume, ties, parts: findParts(mesh, ties), elements, pattern };
}
