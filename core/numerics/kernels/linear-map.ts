import type { Triple } from "../../base/triple.ts";
import type { Address } from "./address.ts";
import type { Scratch } from "./heap.ts";
import { addressOf, type Kernels } from "./kernels.ts";

/** What a thread needs to run kernels. */
export interface Machine {
  kernels: Kernels;
  scratch: Scratch;
}

interface Block {
  row: number;
  rows: number;
  column: number;
  columns: number;
  /** Where the block starts in `entries`. It is stored by columns. */
  offset: number;
}

/** A banded or dense matrix, as dense blocks of consecutive rows. Every row is in one block. */
export interface LinearMap {
  rows: number;
  columns: number;
  blocks: Block[];
  entries: Float64Array;
}

/** A matrix whose row `r` is zero outside the columns `from(r)` up to `to(r)`. */
export interface Band {
  rows: number;
  columns: number;
  from(row: number): number;
  to(row: number): number;
  entry(row: number, column: number): number;
}

export function bandedMap(band: Band): LinearMap {
  const blocks: Block[] = [];
  let size = 0;
  for (let row = 0; row < band.rows; row++) {
    const column = band.from(row);
    const columns = band.to(row) - column;
    const last = blocks.at(-1);
    if (last?.column === column && last.columns === columns) last.rows++;
    else blocks.push({ row, rows: 1, column, columns, offset: size });
    size += columns;
  }
  const entries = new Float64Array(size);
  for (const block of blocks) {
    let at = block.offset;
    for (let column = block.column; column < block.column + block.columns; column++) {
      for (let row = block.row; row < block.row + block.rows; row++) entries[at++] = band.entry(row, column);
    }
  }
  return { rows: band.rows, columns: band.columns, blocks, entries };
}

/** The map with these entries, by rows, without the zeros at the ends of each row. */
export function trimmedMap(rows: number, columns: number, entry: (row: number, column: number) => number): LinearMap {
  const ranges = Array.from({ length: rows }, (_, row) => {
    let [from, to] = [0, columns];
    while (to > 1 && entry(row, to - 1) === 0) to--;
    while (from < to - 1 && entry(row, from) === 0) from++;
    return [from, to];
  });
  return bandedMap({ rows, columns, from: (row) => ranges[row][0], to: (row) => ranges[row][1], entry });
}

/** A dense matrix over `entries`, which hold it by columns. */
export function denseMap(rows: number, columns: number, entries: Float64Array): LinearMap {
  return { rows, columns, blocks: [{ row: 0, rows, column: 0, columns, offset: 0 }], entries };
}

/** The same map with its entries in scratch memory, where kernels can reach them. */
export const placeMap = (scratch: Scratch, map: LinearMap): LinearMap => ({
  ...map,
  entries: scratch.copyOf(map.entries),
});

/** Applies a placed map to the middle index of `source[outer][map.columns][inner]`. */
export function contract(
  kernels: Kernels,
  map: LinearMap,
  source: Address,
  target: Address,
  inner: number,
  outer: number,
  accumulate = false,
): void {
  const entries = map.entries.byteOffset;
  if (inner === 1) {
    for (const { row, rows, column, columns, offset } of map.blocks) {
      const [from, to] = [source + 8 * column, target + 8 * row];
      kernels.multiply(
        outer,
        rows,
        columns,
        from,
        map.columns,
        1,
        entries + 8 * offset,
        rows,
        to,
        map.rows,
        accumulate,
      );
    }
    return;
  }
  for (let slice = 0; slice < outer; slice++) {
    for (const { row, rows, column, columns, offset } of map.blocks) {
      const from = source + 8 * inner * (slice * map.columns + column);
      const to = target + 8 * inner * (slice * map.rows + row);
      kernels.multiply(rows, inner, columns, entries + 8 * offset, 1, rows, from, inner, to, inner, accumulate);
    }
  }
}

/** Applies a placed map along one axis of one or more tensors of the given sizes, into scratch memory. */
export function alongAxis(
  { kernels, scratch }: Machine,
  map: LinearMap,
  axis: number,
  source: Float64Array,
  sizes: Readonly<Triple<number>>,
): Float64Array {
  const inner = axis === 0 ? 1 : axis === 1 ? sizes[0] : sizes[0] * sizes[1];
  const outer = source.length / (inner * map.columns);
  const target = scratch.take(inner * map.rows * outer);
  contract(kernels, map, addressOf(source), addressOf(target), inner, outer);
  return target;
}

/** Applies a placed map along each axis, into scratch memory. Starting with those that shrink most is cheapest. */
export function alongAllAxes(
  machine: Machine,
  maps: Readonly<Triple<LinearMap>>,
  source: Float64Array,
  order: Readonly<Triple<number>> = [2, 1, 0],
): Float64Array {
  const sizes: Triple<number> = [maps[0].columns, maps[1].columns, maps[2].columns];
  let tensor = source;
  for (const axis of order) {
    tensor = alongAxis(machine, maps[axis], axis, tensor, sizes);
    sizes[axis] = maps[axis].rows;
  }
  return tensor;
}
