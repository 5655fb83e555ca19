import { mapTriple } from "../../../base/triple.ts";
import type { FacePiece } from "../../../geometry/regions/face-piece.ts";
import { basisCount } from "../../../geometry/splines/knots.ts";
import type { Face, Model, Patch, ScalarSpline } from "../../../geometry/splines/model.ts";
import type { Team } from "../../../numerics/threads/team.ts";
import { layoutsOf, type Method, type PatchLayout, type Plan, partOf } from "../plan/plan.ts";
import { Vectors } from "../plan/vectors.ts";
import type { PlacedSpline, Shape } from "./sampling.ts";

/** One model under one plan, as one thread of its team sees it. */
export interface Workspace {
  team: Team;
  plan: Plan;
  /** The plan's, unless `lookup` has had to give way to `gauss`. */
  method: Method;
  /** A relative error in the coefficients that does not matter, however fine the mesh. */
  harmlessError: number;
  layouts: PatchLayout[];
  shapes: Shape[];
  vectors: Vectors;
  /** Of faces that regions split. See `hostOf`. */
  pieces: FacePiece[];
  /** Under accuracy control, the error that the figures may have. */
  accuracy?: number;
  /** For the rows that are solved from now on. */
  warnings: string[];
}

/** The piece that a condition's face stands for, if it is not a whole face. */
export const pieceOf = ({ layouts, pieces }: Workspace, face: Face): FacePiece | undefined =>
  face < 6 * layouts.length ? undefined : pieces[face - 6 * layouts.length];

/** The face of a patch that a condition's face is, or is a piece of. */
export const hostOf = (workspace: Workspace, face: Face): Face => pieceOf(workspace, face)?.face ?? face;

export function warn({ warnings }: Workspace, warning: string): void {
  if (!warnings.includes(warning)) warnings.push(warning);
}

/** The planes `from` up to `to`, across w, of one patch. */
export interface Slab {
  patch: number;
  from: number;
  to: number;
}

function fillShape({ points, weights }: Patch, room: Float64Array): void {
  const count = points.length / 3;
  for (let point = 0; point < count; point++) {
    const weight = weights ? weights[point] : 1;
    for (let axis = 0; axis < 3; axis++) room[axis * count + point] = weight * points[3 * point + axis];
    room[3 * count + point] = weight;
  }
}

function shapeOver({ axes, points, weights }: Patch, room: Float64Array, layout: PatchLayout): Shape {
  const sizes = mapTriple(axes, basisCount);
  return {
    positions: { axes, sizes, coefficients: room.subarray(0, points.length) },
    weights: weights && { axes, sizes, coefficients: room.subarray(points.length) },
    splineOf: (field) => splineOver(layout, field),
  };
}

export function createWorkspace(
  team: Team,
  plan: Plan,
  { patches }: Model,
  method: Method,
  harmlessError = 0,
  pieces: FacePiece[] = [],
): Workspace {
  const rooms = team.allocateAll(patches.map(({ points }) => (4 * points.length) / 3));
  team.each(patches.length, (patch) => fillShape(patches[patch], rooms[patch]));
  const layouts = layoutsOf(plan);
  const shapes = patches.map((patch, index) => shapeOver(patch, rooms[index], layouts[index]));
  return { team, plan, method, harmlessError, layouts, shapes, vectors: new Vectors(team, plan), pieces, warnings: [] };
}

/** One patch's part of a field. */
export const splineOver = (layout: PatchLayout, field: Float64Array): PlacedSpline => ({
  axes: layout.axes,
  sizes: layout.sizes,
  coefficients: partOf(field, layout),
});

/** A field as splines that outlive the solve. */
export function copyField({ layouts }: Workspace, field: Float64Array): ScalarSpline[] {
  return layouts.map(({ axes, sizes, offset }) => {
    const { size } = axes[0];
    const coefficients = new Float64Array(size * sizes[1] * sizes[2]);
    for (let line = 0, start = offset; line < sizes[1] * sizes[2]; line++, start += sizes[0]) {
      coefficients.set(field.subarray(start, start + size), line * size);
    }
    return { axes: mapTriple(axes, ({ degree, knots }) => ({ degree, knots: new Float64Array(knots) })), coefficients };
  });
}

const LARGEST_SLAB = 250_000;

/**
 * Cuts the patches into few slabs, since neighbours repeat some work, yet enough to keep the team busy. It depends on
 * the thread count, so it is only for work whose result is the same wherever the cuts are.
 */
export function balancedSlabs({ team, layouts, vectors }: Workspace): Slab[] {
  const tasks = team.size === 1 ? 1 : 4 * team.size;
  return layouts.flatMap(({ length, sizes }, patch) => {
    const wanted = Math.ceil(Math.max(length / LARGEST_SLAB, (tasks * length) / vectors.length));
    const count = Math.min(wanted, Math.ceil(sizes[2] / 6));
    const cut = (slab: number): number => Math.floor((sizes[2] * slab) / count);
    return Array.from({ length: count }, (_, slab) => ({ patch, from: cut(slab), to: cut(slab + 1) }));
  });
}
