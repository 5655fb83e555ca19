import type { FacePiece } from "../../../geometry/regions/face-piece.ts";
import { type Face, patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import { faceGrid, forEachOnFace } from "../../../geometry/topology/glue.ts";
import { fixUnknowns } from "../plan/numbering.ts";
import { End, type Numbering, ownersOf, type PatchLayout } from "../plan/plan.ts";
import { Vectors } from "../plan/vectors.ts";
import { outlineOf, SAME_PLACE } from "./piece-outline.ts";
import { hostOf, pieceOf, type Workspace } from "./workspace.ts";

/** Marks the points of the line at `v` that are in the outline, or next to it. */
function markLine(edges: number[], us: Float64Array, v: number, marks: Uint8Array): void {
  const windings = new Int32Array(2 * us.length);
  for (let at = 0; at < edges.length; at += 4) {
    const [from, to] = [edges[at + 1], edges[at + 3]];
    if (from <= v === to <= v) continue;
    const crossing = edges[at] + ((v - from) / (to - from)) * (edges[at + 2] - edges[at]);
    for (let probe = 0; probe < windings.length; probe++) {
      if (us[probe >> 1] + (probe % 2 ? 2 : -2) * SAME_PLACE < crossing) windings[probe] += to > from ? 1 : -1;
    }
  }
  for (let probe = 0; probe < windings.length; probe++) if (windings[probe] > 0) marks[probe >> 1] = 1;
}

function functionsIn({ axes }: PatchLayout, piece: FacePiece): Uint8Array {
  const { edges, extents } = outlineOf(piece);
  const [us, vs] = tangentAxesOf(piece.face).map((direction) => axes[direction].greville);
  const held = new Uint8Array(us.length * vs.length);
  vs.forEach((v, line) => {
    for (const side of [-2, 2]) markLine(edges, us, v + side * SAME_PLACE, held.subarray(line * us.length));
  });
  if (held.includes(1)) return held;
  const [i, j] = [us, vs].map((points, along) => {
    const gaps = points.map((t) => Math.abs(t - (extents[along][0] + extents[along][1]) / 2));
    return gaps.indexOf(Math.min(...gaps));
  });
  held[i + j * us.length] = 1;
  return held;
}

const known = new WeakMap<PatchLayout, Map<FacePiece, Uint8Array>>();

/**
 * For each function on a piece's face, 1 where the piece holds it: where its Greville point lies in the piece, or
 * failing any, the nearest. That is exact where the border runs along repeated knots. Nothing for a whole face.
 */
export function heldFunctions(workspace: Workspace, face: Face): Uint8Array | undefined {
  const piece = pieceOf(workspace, face);
  if (!piece) return undefined;
  const layout = workspace.layouts[patchOf(piece.face)];
  const masks = known.get(layout) ?? new Map<FacePiece, Uint8Array>();
  known.set(layout, masks);
  if (!masks.has(piece)) masks.set(piece, functionsIn(layout, piece));
  return masks.get(piece);
}

/** Visits the functions that a face or a piece holds, with their place in a vector and in a `FaceArray`. */
export function forEachHeld(workspace: Workspace, face: Face, visit: (place: number, at: number) => void): void {
  const [grid, held] = [faceGrid(workspace.layouts, hostOf(workspace, face)), heldFunctions(workspace, face)];
  forEachOnFace(grid, (place, i, j) => {
    if (held?.[i + j * grid.sizes[0]] !== 0) visit(place, i + j * grid.sizes[0]);
  });
}

/**
 * The workspace with just these faces and pieces fixed. The preconditioner treats a face with a held piece as an
 * interface, on which it can leave out single unknowns; give it `pieceConductances` too.
 */
export function holding(workspace: Workspace, faces: Face[]): Workspace {
  const { team, plan, layouts } = workspace;
  const places: number[] = [];
  for (const face of faces) forEachHeld(workspace, face, (place) => places.push(place));
  const renumber = (numbering: Numbering): Numbering => {
    const ends = numbering.ends.map((end) => (end === End.fixed ? End.free : end));
    for (const face of faces) ends[hostOf(workspace, face)] = pieceOf(workspace, face) ? End.glued : End.fixed;
    const { dofs, copies } = numbering;
    return { dofs, copies, ...fixUnknowns(layouts, ownersOf({ offsets: plan.offsets, copies }), ends, places) };
  };
  const contacts = plan.contacts && { ...plan.contacts, bonded: renumber(plan.contacts.bonded) };
  const own = { ...plan, ...renumber(plan), contacts };
  return { ...workspace, plan: own, vectors: new Vectors(team, own) };
}
