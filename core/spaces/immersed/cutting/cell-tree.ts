import type { Triple } from "../../../base/triple.ts";
import { mapTriple } from "../../../base/triple.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import { minus } from "../../../geometry/primitives/vector.ts";
import type { Grid } from "../grid/grid.ts";
import type { Knots } from "../grid/knots.ts";
import { endValues, intervalOf } from "../grid/knots.ts";
import type { Cell, Piece } from "./cell.ts";
import { Interior } from "./interior.ts";
import type { Outline } from "./pieces.ts";
import { findPieces, hubOf } from "./pieces.ts";
import { Polygons, split, squaredDistance } from "./polygons.ts";

const UNWEIGHED = new Float64Array(0);
/** Keeps the keys of cells exact, and cells far larger than the clearance of vertices. */
export const DEEPEST = 10;

/** Two pieces of one level that meet at a side of their cells. */
export interface Link {
  lower: Piece;
  upper: Piece;
  axis: number;
}

/** The cells that a solid's bodies are cut into. It starts with the first level, and only ever grows. */
export class CellTree {
  readonly grid: Grid;
  readonly interior: Interior;
  readonly polygons = new Polygons();
  readonly pieces: Piece[] = [];
  readonly links: Link[] = [];
  readonly roots: Cell[] = [];
  readonly #levels: { knots: Triple<Knots>; cells: Map<number, Cell>[] }[] = [];
  readonly #spare: Polygons[] = [];

  constructor(grid: Grid) {
    this.grid = grid;
    this.interior = new Interior(grid.skin);
    const { vertices, triangles, bodyOf } = grid.skin;
    const knots = this.knots(0);
    for (let triangle = 0; triangle < bodyOf.length; ) {
      const body = bodyOf[triangle];
      const source = new Polygons();
      for (; bodyOf[triangle] === body; triangle++) {
        const start = source.open(9);
        for (let at = 0; at < 9; at++)
          source.xyz[start + at] = vertices[3 * triangles[3 * triangle + Math.floor(at / 3)] + (at % 3)];
        source.close(start + 9, triangle);
      }
      const ends = mapTriple(knots, ({ breaks }) => breaks.length - 1);
      this.#distribute(source, { body, level: 0, out: this.roots }, [0, 0, 0], ends, 0);
    }
  }

  knots(level: number): Triple<Knots> {
    this.#levels[level] ??= {
      knots: mapTriple(this.grid.axes, (axis) => axis.level(level)),
      cells: this.grid.solid.bodies.map(() => new Map()),
    };
    return this.#levels[level].knots;
  }

  #keyOf(level: number, x: number, y: number, z: number): number {
    const { knots } = this.#levels[level];
    return (x * (knots[1].breaks.length + 1) + y) * (knots[2].breaks.length + 1) + z;
  }

  cellAt(body: number, level: number, x: number, y: number, z: number): Cell | undefined {
    return this.#levels[level].cells[body].get(this.#keyOf(level, x, y, z));
  }

  /** The cell at an index, or else the unrefined one that covers its place. */
  covering(body: number, level: number, x: number, y: number, z: number): Cell | undefined {
    const cell = this.cellAt(body, level, x, y, z);
    if (cell || level === 0) return cell;
    const [a, b, c] = this.knots(level);
    if (a.parents[x] === undefined || b.parents[y] === undefined || c.parents[z] === undefined) return undefined;
    const coarser = this.covering(body, level - 1, a.parents[x], b.parents[y], c.parents[z]);
    return coarser?.children ? undefined : coarser;
  }

  /** The unrefined cells' pieces, with neighbours close together. */
  leaves(): Piece[] {
    const leaves: Piece[] = [];
    const visit = ({ children, pieces }: Cell): void => {
      if (children) children.forEach(visit);
      else leaves.push(...pieces);
    };
    this.roots.forEach(visit);
    return leaves;
  }

  refine(cell: Cell): void {
    if (cell.children || cell.level >= DEEPEST) return;
    const { body, index, pieces } = cell;
    const source = this.#list(0);
    const order: number[] = [];
    for (const { first, end } of pieces) for (let polygon = first; polygon < end; polygon++) order.push(polygon);
    if (pieces.length > 1) order.sort((a, b) => this.polygons.triangles[a] - this.polygons.triangles[b]);
    source.count = 0;
    for (const polygon of order) source.copy(this.polygons, polygon);
    const knots = this.knots(cell.level + 1);
    const [from, to] = [0, 1].map((step) => mapTriple(knots, ({ firsts }, axis) => firsts[index[axis] + step]));
    cell.children = [];
    this.#distribute(source, { body, level: cell.level + 1, parent: cell, out: cell.children }, from, to, 1);
  }

  /** The unrefined cells of a body that come within `reach` of a point along every axis. */
  cellsNear(body: number, point: Vector, reach: number): Cell[] {
    const found: Cell[] = [];
    const visit = (cell: Cell | undefined): void => {
      if (!cell) return;
      for (let axis = 0; axis < 3; axis++)
        if (point[axis] + reach < cell.low[axis] || point[axis] - reach > cell.high[axis]) return;
      if (cell.children) cell.children.forEach(visit);
      else found.push(cell);
    };
    const [from, to] = [-reach, reach].map((step) =>
      mapTriple(this.knots(0), ({ breaks }, axis) => intervalOf(breaks.length, (at) => breaks[at], point[axis] + step)),
    );
    for (let x = from[0]; x <= to[0]; x++)
      for (let y = from[1]; y <= to[1]; y++)
        for (let z = from[2]; z <= to[2]; z++) visit(this.cellAt(body, 0, x, y, z));
    return found;
  }

  /** The piece whose polygons come nearest. Of those of the cell around a point in the material, it holds the point. */
  nearest(pieces: Piece[], point: Vector): { piece?: Piece; distance: number } {
    let [piece, least]: [Piece | undefined, number] = [undefined, Infinity];
    for (const each of pieces) {
      for (let polygon = each.first; polygon < each.end; polygon++) {
        const square = squaredDistance(this.polygons, polygon, point);
        if (square < least) [piece, least] = [each, square];
      }
    }
    return { piece, distance: Math.sqrt(least) };
  }

  #list(depth: number): Polygons {
    this.#spare[depth] ??= new Polygons();
    return this.#spare[depth];
  }

  /** Halves a block of cells and its polygons, again and again. */
  #distribute(source: Polygons, target: Target, from: Triple<number>, to: Triple<number>, depth: number): void {
    const counts = minus(to, from);
    const axis = counts.indexOf(Math.max(...counts));
    const knots = this.knots(target.level);
    if (counts[axis] === 1) {
      this.#addCell(source, target, from);
      return;
    }
    if (source.count === 0 && !target.parent) {
      const low = mapTriple(knots, ({ breaks }, each) => breaks[from[each]]);
      const high = mapTriple(knots, ({ breaks }, each) => breaks[to[each]]);
      if (!this.interior.contains(target.body, hubOf({ low, high, size: minus(high, low) }))) return;
    }
    const middle = from[axis] + (counts[axis] >> 1);
    const [below, above] = [this.#list(depth), this.#list(depth + 1)];
    split(source, axis, knots[axis].breaks[middle], below, above);
    this.#distribute(below, target, from, to.with(axis, middle) as Triple<number>, depth + 2);
    this.#distribute(above, target, from.with(axis, middle) as Triple<number>, to, depth + 2);
  }

  #addCell(source: Polygons, { body, level, parent, out }: Target, index: Triple<number>): void {
    const knots = this.knots(level);
    const low = mapTriple(knots, ({ breaks }, axis) => breaks[index[axis]]);
    const high = mapTriple(knots, ({ breaks }, axis) => breaks[index[axis] + 1]);
    const cell: Cell = {
      body,
      level,
      index,
      low,
      high,
      size: minus(high, low),
      ends: [],
      pieces: [],
      children: undefined,
    };
    const filled = parent !== undefined && parent.pieces[0].volume > 1 - 1e-9 && source.count === 0;
    const outlines = findPieces(source, cell, (point) => filled || this.interior.contains(body, point));
    if (outlines.length === 0) return;
    for (let axis = 0; axis < 3; axis++) cell.ends.push(...endValues(knots[axis], index[axis]));
    for (const outline of outlines) cell.pieces.push(this.#addPiece(source, outline, cell, parent));
    out.push(cell);
    this.#levels[level].cells[body].set(this.#keyOf(level, index[0], index[1], index[2]), cell);
    for (let side = 0; side < 6; side++) {
      const [x, y, z] = stepped(index, side);
      const other = this.cellAt(body, level, x, y, z);
      if (other) this.#link(side & 1 ? cell : other, side & 1 ? other : cell, side >> 1);
    }
  }

  #addPiece(source: Polygons, outline: Outline, cell: Cell, parentCell?: Cell): Piece {
    const { polygons } = this;
    const { faceOf, touching } = this.grid.skin;
    const { volume, reaches, fills } = outline;
    const first = polygons.count;
    const facets: Piece["facets"] = [];
    for (const polygon of outline.polygons) {
      const triangle = source.triangles[polygon];
      const last = facets[facets.length - 1];
      if (last?.face === faceOf[triangle] && last.touching === touching[triangle]) last.end++;
      else {
        const [face, other, at] = [faceOf[triangle], touching[triangle], polygons.count];
        facets.push({ first: at, end: at + 1, face, touching: other, area: 0, weights: UNWEIGHED });
      }
      polygons.copy(source, polygon);
    }
    const [id, end] = [this.pieces.length, polygons.count];
    const piece: Piece = {
      id,
      cell,
      parent: undefined,
      first,
      end,
      volume,
      reaches,
      fills,
      facets,
      weights: UNWEIGHED,
    };
    const rivals = parentCell?.pieces ?? [];
    piece.parent =
      rivals.length <= 1
        ? rivals[0]
        : (rivals.find((rival) => this.#shareTriangle(rival, piece)) ?? this.nearest(rivals, hubOf(cell)).piece);
    this.pieces.push(piece);
    return piece;
  }

  /** A triangle is convex, so its parts in two cells side by side hang together. */
  #link(lowerCell: Cell, upperCell: Cell, axis: number): void {
    const [bottom, top] = [1 << (2 * axis), 2 << (2 * axis)];
    for (const lower of lowerCell.pieces) {
      for (const upper of upperCell.pieces) {
        if (!(lower.reaches & top && upper.reaches & bottom)) continue;
        if ((lower.fills & top && upper.fills & bottom) || this.#shareTriangle(lower, upper))
          this.links.push({ lower, upper, axis });
      }
    }
  }

  #shareTriangle(a: Piece, b: Piece): boolean {
    const { triangles } = this.polygons;
    for (let inA = a.first, inB = b.first; inA < a.end && inB < b.end; ) {
      if (triangles[inA] === triangles[inB]) return true;
      if (triangles[inA] < triangles[inB]) inA++;
      else inB++;
    }
    return false;
  }
}

interface Target {
  body: number;
  level: number;
  parent?: Cell;
  out: Cell[];
}

/** The index of the cell beyond a side. */
export function stepped([x, y, z]: Triple<number>, side: number): Triple<number> {
  const step = side & 1 ? 1 : -1;
  return [side < 2 ? x + step : x, side >> 1 === 1 ? y + step : y, side > 3 ? z + step : z];
}
