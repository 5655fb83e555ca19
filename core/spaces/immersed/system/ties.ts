import { Groups } from "../../../base/disjoint-sets.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import { SLOTS } from "../basis/basis.ts";
import type { Piece } from "../cutting/cell.ts";
import { volumeOfCell } from "../cutting/cell.ts";
import type { CellTree } from "../cutting/cell-tree.ts";
import { pointIn } from "../cutting/pieces.ts";
import { FINE, Integrator, overBlocks } from "../integration/integrator.ts";
import type { Mesh } from "../integration/sampler.ts";
import { AREA, NORMAL, POINT } from "../integration/tables.ts";

/** Where two leaves of different bodies touch: points in the unit cube of the first one's cell. */
export interface Tie {
  leaves: [number, number];
  points: number[];
}

/** As a share of the size: how far apart faces may be, beyond the solid's own tolerance. */
const LEAST_REACH = 1e-5;

function opposite(tree: CellTree, body: number, point: Vector, normal: Vector): Piece | undefined {
  const step = LEAST_REACH * tree.grid.skin.size;
  const beyond: Vector = [point[0] + step * normal[0], point[1] + step * normal[1], point[2] + step * normal[2]];
  const [cell] = tree.cellsNear(body, beyond, 0);
  if (cell?.pieces.length === 1 && cell.pieces[0].volume > 0.01) return cell.pieces[0];
  const pieces = tree.cellsNear(body, point, step + 2 * tree.grid.solid.tolerance).flatMap((near) => near.pieces);
  return pieces.length === 1 ? pieces[0] : tree.nearest(pieces, point).piece;
}

/** A team call. Each contact is integrated over the side of the body that comes first. */
export function findTies({ team, tree, basis }: Mesh): Tie[] {
  const touches = basis.leaves.filter(({ facets, cell }) => facets.some(({ touching }) => touching > cell.body));
  return overBlocks(team, touches.length, (first, end) => {
    const integrator = new Integrator(team, tree.polygons);
    return touches.slice(first, end).flatMap((piece) => {
      integrator.select(piece);
      const ties = new Map<Piece, Tie>();
      for (const facet of piece.facets.filter(({ touching }) => touching > piece.cell.body)) {
        const { count, data } = integrator.pointsOn(facet, FINE);
        for (let at = 0; at < POINT * count; at += POINT) {
          if (data[at + AREA] < 1e-6 * LEAST_REACH * facet.area) continue;
          const point = pointIn(piece.cell, data[at], data[at + 1], data[at + 2]);
          const normal: Vector = [data[at + NORMAL], data[at + NORMAL + 1], data[at + NORMAL + 2]];
          const other = opposite(tree, facet.touching, point, normal);
          if (!other) continue;
          if (!ties.has(other))
            ties.set(other, { leaves: [basis.leafOf[piece.id], basis.leafOf[other.id]], points: [] });
          const { points } = ties.get(other) as Tie;
          for (let part = 0; part < POINT; part++) points.push(data[at + part]);
        }
      }
      return [...ties.values()];
    });
  }).flat();
}

/** A speck that rounding has cut loose. It is held at zero and left out of all results. */
export const DUST = -1;
const LEAST_PART = 1e-9;

export interface Parts {
  count: number;
  /** For each leaf, its connected part or `DUST`. */
  partOf: Int32Array;
}

export function findParts({ tree, basis }: Mesh, ties: Tie[]): Parts {
  const { leaves, rows, starts, unknowns } = basis;
  const groups = new Groups(basis.dofs);
  const unknownAt = (slot: number): number => unknowns[starts[rows[slot]]];
  for (let slot = 0; slot < rows.length; slot++) groups.merge(unknownAt(slot), unknownAt(slot - (slot % SLOTS)));
  for (let row = 0; row + 1 < starts.length; row++)
    for (let at = starts[row] + 1; at < starts[row + 1]; at++) groups.merge(unknowns[at - 1], unknowns[at]);
  for (const { leaves: pair } of ties) groups.merge(unknownAt(SLOTS * pair[0]), unknownAt(SLOTS * pair[1]));
  const leaders = Int32Array.from(leaves, (_, leaf) => groups.leader(unknownAt(SLOTS * leaf)));
  const volumes = new Map<number, number>();
  leaves.forEach(({ volume, cell }, leaf) => {
    volumes.set(leaders[leaf], (volumes.get(leaders[leaf]) ?? 0) + volume * volumeOfCell(cell));
  });
  const real = [...volumes].filter(([, volume]) => volume > LEAST_PART * tree.grid.volume);
  const numbers = new Map(real.map(([leader], part) => [leader, part]));
  return { count: real.length, partOf: leaders.map((leader) => numbers.get(leader) ?? DUST) };
}
