import { mapTriple } from "../../../base/triple.ts";
import { type Face, normalAxisOf, patchOf } from "../../../geometry/splines/model.ts";
import { gaussRule } from "../../../numerics/gauss.ts";
import type { Integrand } from "../assembly/integrands.ts";
import { outlineOf } from "../assembly/piece-outline.ts";
import { pieceOf, type Workspace } from "../assembly/workspace.ts";

const { points } = gaussRule(3);

/** For each patch, about the conductance from side to side along each direction: k A / L. */
export function patchConductances({ team }: Workspace, tensors: Integrand[]): number[][] {
  return team.map(tensors.length, (patch) => {
    const samples = tensors[patch].sample([points, points, points]);
    const count = points.length ** 3;
    return mapTriple([0, 1, 2], (direction) => {
      const sorted = samples.slice(direction * count, (direction + 1) * count).sort();
      return sorted[count >> 1];
    });
  });
}

/** For every face, the conductance of a film that would hold the body about as firmly as its `held` pieces do. */
export function pieceConductances(workspace: Workspace, tensors: Integrand[], held: Face[]): number[] {
  const conductances = Array<number>(6 * tensors.length).fill(0);
  const pieces = held.flatMap((face) => pieceOf(workspace, face) ?? []);
  if (pieces.length === 0) return conductances;
  const patches = patchConductances(workspace, tensors);
  for (const piece of pieces) {
    const own = patches[patchOf(piece.face)];
    const along = own.filter((_, direction) => direction !== normalAxisOf(piece.face));
    const across = own[normalAxisOf(piece.face)] * Math.sqrt(outlineOf(piece).area);
    conductances[piece.face] += Math.min(across, 4 * Math.max(...along));
  }
  return conductances;
}
