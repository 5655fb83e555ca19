import type { Vector } from "../../../geometry/primitives/vector.ts";
import type { Piece } from "../cutting/cell.ts";
import type { CellTree } from "../cutting/cell-tree.ts";
import { SLIVER } from "../integration/sampler.ts";

/** As a share of the size: a point this near the surface counts as inside. */
const NEAR = 1e-4;

export const reachOfProbes = ({ grid }: CellTree): number => NEAR * grid.skin.size + grid.solid.tolerance;

/** The leaf of a body that holds a point of the grid, if the point is inside. */
export function pieceAround(tree: CellTree, body: number, point: Vector): Piece | undefined {
  const [cell] = tree.cellsNear(body, point, 0);
  if (!cell || (cell.pieces[0].facets.length > 0 && !tree.interior.contains(body, point))) return undefined;
  return cell.pieces.length === 1 ? cell.pieces[0] : tree.nearest(cell.pieces, point).piece;
}

/** The leaf that holds a point of the grid, or whose surface is next to it. */
export function locate(tree: CellTree, point: Vector): Piece | undefined {
  const { solid } = tree.grid;
  const bodies = [...solid.bodies.keys()];
  for (const body of bodies) {
    const piece = pieceAround(tree, body, point);
    if (piece && piece.volume > SLIVER) return piece;
  }
  const reach = reachOfProbes(tree);
  const pieces = bodies.flatMap((body) => tree.cellsNear(body, point, reach)).flatMap((cell) => cell.pieces);
  const sound = pieces.filter(({ volume }) => volume > SLIVER);
  const { piece, distance } = tree.nearest(sound, point);
  return distance <= reach ? piece : sound.find(({ facets }) => facets.length === 0);
}
