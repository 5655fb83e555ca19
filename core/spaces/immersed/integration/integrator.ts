import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { asIntegers } from "../../../numerics/sparse/shared-integers.ts";
import type { Team } from "../../../numerics/threads/team.ts";
import type { Cell, Piece } from "../cutting/cell.ts";
import type { Polygons, Run } from "../cutting/polygons.ts";
import { NODES, POINT, TABLES } from "./tables.ts";

/** Points in the kernels' memory. They last until the next are made. */
export interface PointList {
  count: number;
  data: Float64Array;
}

/** The most points along a side of a polygon: for exact integrals, for varying loads, and for estimates. */
export const [EXACT, FINE, ROUGH] = [8, 4, 3];

const PIECES_PER_TASK = 64;

/** A scratch array that is exchanged for a larger one when need be. */
export class Room {
  readonly #team: Team;
  #array: Float64Array = new Float64Array(0);

  constructor(team: Team) {
    this.#team = team;
  }

  atLeast(count: number): Float64Array {
    if (count > this.#array.length) this.#array = this.#team.scratch.take(Math.max(2 * count, 4096));
    return this.#array;
  }
}

/** Drives the kernels on one piece after another. It lives in a thread's scratch memory, for one task. */
export class Integrator {
  readonly team: Team;
  readonly polygons: Polygons;
  readonly tables: typeof TABLES;
  readonly nodes: PointList;
  piece!: Piece;
  cell!: Cell;
  readonly #size: Float64Array;
  readonly #work: Float64Array;
  readonly #moments: Float64Array;
  readonly #corners: Room;
  readonly #starts: Room;
  readonly #points: Room;

  constructor(team: Team, polygons: Polygons) {
    const { scratch } = team;
    this.team = team;
    this.polygons = polygons;
    const copies = Object.entries(TABLES).map(([name, table]) => [name, scratch.copyOf(table)]);
    this.tables = Object.fromEntries(copies);
    this.nodes = { count: NODES, data: this.tables.nodes };
    [this.#size, this.#work, this.#moments] = [3, 2 * 729, NODES].map((count) => scratch.take(count));
    [this.#corners, this.#starts, this.#points] = [new Room(team), new Room(team), new Room(team)];
  }

  select(piece: Piece): void {
    this.piece = piece;
    this.cell = piece.cell;
    for (let axis = 0; axis < 3; axis++) this.#size[axis] = piece.cell.size[axis];
  }

  /** Room for points that the caller writes. */
  listOf(count: number): PointList {
    return { count, data: this.#points.atLeast(POINT * count) };
  }

  pointsOn({ first, end }: Run, most: number): PointList {
    const { xyz, starts } = this.polygons;
    const { low, size } = this.cell;
    const from = starts[first];
    const numbers = starts[end] - from;
    const corners = this.#corners.atLeast(numbers);
    for (let at = 0; at < numbers; at += 3) {
      corners[at] = (xyz[from + at] - low[0]) / size[0];
      corners[at + 1] = (xyz[from + at + 1] - low[1]) / size[1];
      corners[at + 2] = (xyz[from + at + 2] - low[2]) / size[2];
    }
    const offsets = asIntegers(this.#starts.atLeast(end - first + 1), end - first + 1);
    for (let polygon = first; polygon <= end; polygon++) offsets[polygon - first] = starts[polygon] - from;
    const data = this.#points.atLeast(POINT * most * most * Math.ceil((numbers / 3 - (end - first)) / 2));
    const count = this.team.kernels.polygonPoints(
      end - first,
      offsets.byteOffset,
      addressOf(corners),
      addressOf(this.#size),
      most,
      addressOf(this.tables.rules),
      addressOf(data),
    );
    return { count, data };
  }

  addMoments({ count, data }: PointList, factors: Float64Array | undefined, volume: boolean, out: Float64Array): void {
    const address = factors ? addressOf(factors) : 0;
    this.team.kernels.pointMoments(count, addressOf(data), address, volume, addressOf(this.#work), addressOf(out));
  }

  /** The rule at the nodes that integrates as the points do, with their areas times `factors`. */
  weigh(points: PointList, factors: Float64Array | undefined, out: Float64Array): Float64Array {
    this.addMoments(points, factors, false, this.#moments.fill(0));
    return this.transform(5, 5, this.tables.momentsToWeights, this.#moments, out);
  }

  /** Applies one matrix along each axis. */
  transform(from: number, to: number, matrix: Float64Array, cube: Float64Array, out: Float64Array): Float64Array {
    const address = addressOf(matrix);
    this.product(from, to, address, address, address, cube, addressOf(out));
    return out;
  }

  product(from: number, to: number, x: number, y: number, z: number, cube: Float64Array, out: number): void {
    this.team.kernels.tensorProduct(from, to, x, y, z, addressOf(cube), addressOf(this.#work), out);
  }

  /** Writes a polynomial's value and slopes, four numbers a point, from `out[at]` on. */
  evaluate(powers: Float64Array, { count, data }: PointList, out: Float64Array, at = 0): void {
    const size = addressOf(this.#size);
    this.team.kernels.evaluatePowers(count, addressOf(data), addressOf(powers), size, addressOf(out, at));
  }

  /** Of two arrays at the nodes. */
  dot(a: Float64Array, b: Float64Array): number {
    return this.team.kernels.dot(NODES, addressOf(a), addressOf(b));
  }
}

/** Shares `count` items among the team in blocks of a fixed size, and gives the blocks' results in order. */
export function overBlocks<T>(team: Team, count: number, work: (first: number, end: number) => T): T[] {
  return team.map(Math.ceil(count / PIECES_PER_TASK), (task) =>
    work(task * PIECES_PER_TASK, Math.min(count, (task + 1) * PIECES_PER_TASK)),
  );
}
