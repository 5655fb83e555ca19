import { type Field, type Points, unchecked } from "../../../base/field.ts";
import { mapTriple, type Triple } from "../../../base/triple.ts";
import type { FacePiece } from "../../../geometry/regions/face-piece.ts";
import { type Face, patchOf, tangentAxesOf } from "../../../geometry/splines/model.ts";
import { gaussRule, legendreValues } from "../../../numerics/gauss.ts";
import type { PatchLayout, PlanAxis } from "../plan/plan.ts";
import { type Outline, outlineOf } from "./piece-outline.ts";
import { cutCells, gaussCells } from "./rule.ts";
import { Tables, tablesFor } from "./tables.ts";
import { pieceOf, type Workspace } from "./workspace.ts";

/**
 * Integrates over a piece with a tensor grid of Gauss points on its face. Each point's weight is multiplied by a share,
 * fitted so that on each cell the polynomial through the samples is integrated exactly over the piece.
 */
export interface PieceRule {
  tables: Triple<Tables>;
  /** For each point. All are 1 in a cell that the piece covers, and 0 in one that it misses. */
  shares: Float64Array;
}

/** Cells across a piece, at least, so that a polynomial follows the area and the field on each. */
const LEAST_CELLS = 4;
const SLIVER = 1e-10;

function cutsAlong({ breaks }: PlanAxis, { extents, borders }: Outline, along: number): number[] {
  const [low, high] = extents[along];
  const coarse = breaks.filter((knot) => knot > low && knot < high).length < 2 * LEAST_CELLS;
  const parts = coarse ? LEAST_CELLS : 1;
  const even = Array.from({ length: parts + 1 }, (_, part) => low + ((high - low) * part) / parts);
  const cuts = [...breaks];
  for (const cut of [...borders[along], ...even])
    if (cuts.every((other) => Math.abs(other - cut) > SLIVER)) cuts.push(cut);
  return cuts.sort((a, b) => a - b);
}

const cellAt = (cuts: number[], t: number): number =>
  Math.max(
    0,
    Math.min(
      cuts.length - 2,
      cuts.findLastIndex((cut) => cut <= t),
    ),
  );

/** The means over each cell of the piece's indicator times each product of Legendre polynomials, by Green's theorem. */
function legendreMoments(edges: number[], [us, vs]: number[][], order: number): Float64Array {
  const columns = us.length - 1;
  const moments = new Float64Array(columns * (vs.length - 1) * order * order);
  const { points, weights } = gaussRule(order);
  // On [0, 1] the polynomials have norm 1, and the integral of each is a sum of its two neighbours.
  const links = Float64Array.from({ length: order + 1 }, (_, k) => (k === 0 ? 0 : 0.5 / Math.sqrt(4 * k * k - 1)));
  const addSegment = (u: number, v: number, du: number, dv: number): void => {
    const [column, row] = [cellAt(us, u + du / 2), cellAt(vs, v + dv / 2)];
    const [width, height] = [us[column + 1] - us[column], vs[row + 1] - vs[row]];
    for (let point = 0; point < order; point++) {
      const s = (u + du * points[point] - us[column]) / width;
      const across = legendreValues(order + 1, s);
      const up = legendreValues(order, (v + dv * points[point] - vs[row]) / height);
      for (let j = 0; j < order; j++) {
        const weight = (weights[point] * dv * up[j]) / height;
        const at = ((row * columns + column) * order + j) * order;
        moments[at] += weight * s;
        for (let i = 1; i < order; i++)
          moments[at + i] += weight * (links[i + 1] * across[i + 1] - links[i] * across[i - 1]);
        for (let left = 1; left <= column; left++) moments[at - left * order * order] += weight;
      }
    }
  };
  for (let at = 0; at < edges.length; at += 4) {
    const [u, v, du, dv] = [edges[at], edges[at + 1], edges[at + 2] - edges[at], edges[at + 3] - edges[at + 1]];
    if (dv === 0) continue;
    const stops = [0, 1];
    for (const cut of us) if ((cut - u) * (cut - u - du) < 0) stops.push((cut - u) / du);
    for (const cut of vs) if ((cut - v) * (cut - v - dv) < 0) stops.push((cut - v) / dv);
    stops.sort((a, b) => a - b);
    for (let stop = 1; stop < stops.length; stop++) {
      const [from, length] = [stops[stop - 1], stops[stop] - stops[stop - 1]];
      addSegment(u + du * from, v + dv * from, du * length, dv * length);
    }
  }
  return moments;
}

function sharesOf(moments: Float64Array, columns: number, order: number): Float64Array {
  const shares = new Float64Array(moments.length);
  const basis = Array.from(gaussRule(order).points, (t) => legendreValues(order, t));
  for (let cell = 0, start = 0; start < moments.length; cell++, start += order * order) {
    const covered = moments[start];
    if (covered < SLIVER) continue;
    const first = (Math.floor(cell / columns) * order * columns + (cell % columns)) * order;
    for (let b = 0; b < order; b++) {
      const line = shares.subarray(first + b * order * columns, first + b * order * columns + order);
      if (covered > 1 - SLIVER) line.fill(1);
      else {
        for (let i = 0; i < order; i++) {
          let sum = 0;
          for (let j = 0; j < order; j++) sum += moments[start + j * order + i] * basis[b][j];
          for (let a = 0; a < order; a++) line[a] += sum * basis[a][i];
        }
      }
    }
  }
  return shares;
}

function buildPieceRule({ axes }: PatchLayout, piece: FacePiece): PieceRule {
  const [outline, directions] = [outlineOf(piece), tangentAxesOf(piece.face)];
  const cuts = directions.map((direction, along) => cutsAlong(axes[direction], outline, along));
  const degree = Math.max(...directions.map((direction) => axes[direction].degree));
  // A cut cell must hold the product of two functions in its polynomial, or a film's matrix could be indefinite.
  const order = outline.oblique ? 2 * degree + 3 : degree + 2;
  const tables = mapTriple(axes, (axis, direction) => {
    const own = cuts[directions.indexOf(direction)];
    if (own) return new Tables(axis, cutCells(axis.breaks, own, order));
    return tablesFor(axis, gaussCells(axis.firstFunction.length, axis.degree + 1));
  });
  return { tables, shares: sharesOf(legendreMoments(outline.edges, cuts, order), cuts[0].length - 1, order) };
}

const rules = new WeakMap<PatchLayout, Map<FacePiece, PieceRule>>();

export function pieceRule(workspace: Workspace, face: Face): PieceRule {
  const piece = pieceOf(workspace, face) as FacePiece;
  const layout = workspace.layouts[patchOf(piece.face)];
  const known = rules.get(layout) ?? new Map<FacePiece, PieceRule>();
  rules.set(layout, known);
  if (!known.has(piece)) known.set(piece, buildPieceRule(layout, piece));
  return known.get(piece) as PieceRule;
}

/** A field whose values are checked only at the points that `counts`. Elsewhere `standIn` replaces what is no number. */
export function checkedOnly(field: Field, counts: (point: number) => boolean, standIn: number): Field {
  if (field.constant !== undefined) return field;
  const evaluate = (points: Points, out: Float64Array): void => {
    if (field.unchecked) {
      const pick = (values: Float64Array): Float64Array => values.filter((_, point) => counts(point));
      const [x, y, z] = [points.x, points.y, points.z].map(pick);
      field.evaluate({ x, y, z, state: points.state && pick(points.state) }, out.subarray(0, x.length));
    }
    unchecked(field).evaluate(points, out);
    for (let point = 0; point < out.length; point++) if (!Number.isFinite(out[point])) out[point] = standIn;
  };
  return { ...field, evaluate };
}

/** A field as it is sampled on the grid of a piece's rule: its formula need not hold outside the piece. */
export function fieldOnPiece(workspace: Workspace, face: Face, field: Field): Field {
  let shares: Float64Array | undefined;
  const covered = (point: number): boolean => {
    shares ??= pieceRule(workspace, face).shares;
    return shares[point] === 1;
  };
  return checkedOnly(field, covered, 0);
}
