import type { Vector } from "../../../geometry/primitives/vector.ts";
import { distance, norm, scaled } from "../../../geometry/primitives/vector.ts";
import type { Face } from "../../../geometry/splines/model.ts";
import type { Piece } from "../cutting/cell.ts";
import { volumeOfCell } from "../cutting/cell.ts";
import type { CellTree } from "../cutting/cell-tree.ts";
import type { Run } from "../cutting/polygons.ts";
import { normalOf } from "../cutting/polygons.ts";
import type { Way } from "./form.ts";

/** Polygons of a piece on which the same directions are held, by Nitsche's method. */
export interface Grip extends Run {
  face: Face;
  /** Onto the held directions. */
  projector: number[];
  /** The held part of the field is the sum of each of these holds' value times its vector. */
  duals: { hold: number; vector: number[] }[];
  /** Times the material's modulus, the weight of the penalty. */
  tightness: number;
  /** Whether the penalty stands alone, without the flux through the face. */
  bare: boolean;
}

export type Holds = Map<Face, { way: Way; index: number }[]>;

/** The penalty over what a piece's shape calls for: enough to make the form definite on a corner of a cell. */
const PENALTY = 40;
/** A direction within about this angle of those that are held already adds nothing. */
const DEPENDENT = 0.05;
/**
 * On a piece this many times thinner than its cell, that penalty would drown all else in rounding. A bare one of
 * this weight holds it as well, and is definite on any piece.
 */
const FILM = 1e4;

const inner = (a: number[], b: number[]): number => a.reduce((sum, part, at) => sum + part * b[at], 0);

/** By Gram and Schmidt, from the last hold to the first. */
function orthogonalize(holds: { way: number[]; index: number }[]): Pick<Grip, "projector" | "duals"> {
  const size = holds[0].way.length;
  const projector = Array<number>(size * size).fill(0);
  const duals: Grip["duals"] = [];
  for (const { way, index } of holds.toReversed()) {
    const rest = way.map((part, row) => part - inner(projector.slice(size * row, size * row + size), way));
    const square = inner(rest, rest);
    if (square < DEPENDENT ** 2) continue;
    const vector = rest.map((part) => part / square);
    for (const dual of duals) {
      const overlap = inner(dual.vector, way);
      dual.vector = dual.vector.map((part, at) => part - overlap * vector[at]);
    }
    duals.push({ hold: index, vector });
    for (let at = 0; at < projector.length; at++) projector[at] += rest[Math.floor(at / size)] * vector[at % size];
  }
  return { projector, duals };
}

export function gripsOf({ polygons }: CellTree, piece: Piece, holds: Holds): Grip[] {
  const { size } = piece.cell;
  const grips: Grip[] = [];
  const normal: Vector = [0, 0, 0];
  let [area, crossings] = [0, 0];
  for (const facet of piece.facets) {
    const { face } = facet;
    const held = holds.get(face);
    if (!held) continue;
    const turning = held.some(({ way }) => way === "normal");
    let last: Vector | undefined;
    for (let polygon = facet.first; polygon < facet.end; polygon++) {
      const length = norm(normalOf(polygons, polygon, normal));
      if (length === 0) continue;
      area += length / 2;
      for (let axis = 0; axis < 3; axis++) crossings += Math.abs(normal[axis]) / (2 * size[axis]);
      const unit = scaled(normal, 1 / length);
      if (last && !(turning && distance(last, unit) > 1e-5)) {
        grips[grips.length - 1].end = polygon + 1;
        continue;
      }
      last = unit;
      const ways = held.map(({ way, index }) => ({ way: way === "normal" ? unit : way, index }));
      grips.push({ first: polygon, end: polygon + 1, face, tightness: 0, bare: false, ...orthogonalize(ways) });
    }
  }
  const [usual, thinness] = [crossings / area, area / (piece.volume * volumeOfCell(piece.cell))];
  for (const grip of grips) {
    grip.bare = !(thinness > 0 && thinness < FILM * usual);
    grip.tightness = grip.bare ? FILM * usual : PENALTY * Math.max(usual, thinness);
  }
  return grips;
}
