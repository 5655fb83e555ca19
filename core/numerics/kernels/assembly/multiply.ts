import { multiplyAdd } from "./lanes";

function put(address: usize, value: v128, columns: i32, accumulate: bool): void {
  if (columns === 1) {
    store<f64>(address, f64x2.extract_lane(value, 0) + (accumulate ? load<f64>(address) : 0));
  } else {
    v128.store(address, accumulate ? f64x2.add(value, v128.load(address)) : value);
  }
}

/**
 * One register tile of up to 4 x 4. `rows` and `columns` are constants at every call, so inlining leaves only the
 * arithmetic of that shape. Every shape sums in the same order: how a product is split does not change its result.
 */
function tile(
  rows: i32,
  columns: i32,
  depth: usize,
  a: usize,
  aRow: usize,
  aColumn: usize,
  b: usize,
  bRow: usize,
  c: usize,
  cRow: usize,
  accumulate: bool,
): void {
  let left0 = f64x2.splat(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  let right0 = left0;
  let right1 = left0;
  let right2 = left0;
  let right3 = left0;
  const end = b + depth * bRow;
  let nextA = a;
  let nextB = b;
  do {
    const left = columns === 1 ? v128.load64_zero(nextB) : v128.load(nextB);
    const right = columns === 4 ? v128.load(nextB, 16) : left;
    const a0 = v128.load64_splat(nextA);
    left0 = multiplyAdd(a0, left, left0);
    if (columns === 4) right0 = multiplyAdd(a0, right, right0);
    if (rows > 1) {
      const a1 = v128.load64_splat(nextA + aRow);
      left1 = multiplyAdd(a1, left, left1);
      if (columns === 4) right1 = multiplyAdd(a1, right, right1);
    }
    if (rows > 2) {
      const a2 = v128.load64_splat(nextA + 2 * aRow);
      left2 = multiplyAdd(a2, left, left2);
      if (columns === 4) right2 = multiplyAdd(a2, right, right2);
    }
    if (rows > 3) {
      const a3 = v128.load64_splat(nextA + 3 * aRow);
      left3 = multiplyAdd(a3, left, left3);
      if (columns === 4) right3 = multiplyAdd(a3, right, right3);
    }
    nextA += aColumn;
    nextB += bRow;
  } while (nextB !== end);
  put(c, left0, columns, accumulate);
  if (columns === 4) put(c + 16, right0, columns, accumulate);
  if (rows > 1) put(c + cRow, left1, columns, accumulate);
  if (rows > 1 && columns === 4) put(c + cRow + 16, right1, columns, accumulate);
  if (rows > 2) put(c + 2 * cRow, left2, columns, accumulate);
  if (rows > 2 && columns === 4) put(c + 2 * cRow + 16, right2, columns, accumulate);
  if (rows > 3) put(c + 3 * cRow, left3, columns, accumulate);
  if (rows > 3 && columns === 4) put(c + 3 * cRow + 16, right3, columns, accumulate);
}

function strip(
  rows: i32,
  width: usize,
  depth: usize,
  a: usize,
  aRow: usize,
  aColumn: usize,
  b: usize,
  bRow: usize,
  c: usize,
  cRow: usize,
  accumulate: bool,
): void {
  let at: usize = 0;
  for (; at + 32 <= width; at += 32)
    inline.always(tile(rows, 4, depth, a, aRow, aColumn, b + at, bRow, c + at, cRow, accumulate));
  if (width & 16) {
    inline.always(tile(rows, 2, depth, a, aRow, aColumn, b + at, bRow, c + at, cRow, accumulate));
    at += 16;
  }
  if (width & 8) inline.always(tile(rows, 1, depth, a, aRow, aColumn, b + at, bRow, c + at, cRow, accumulate));
}

/** Bytes of B that are worked on at a time, so that they stay in the first-level cache. */
const PANEL_BYTES: usize = 26 * 1024;

export function multiply(
  rows: usize,
  columns: usize,
  depth: usize,
  a: usize,
  aRowStride: usize,
  aColumnStride: usize,
  b: usize,
  bRowStride: usize,
  c: usize,
  cRowStride: usize,
  accumulate: bool,
): void {
  const aRow = aRowStride << 3;
  const aColumn = aColumnStride << 3;
  const bRow = bRowStride << 3;
  const cRow = cRowStride << 3;
  const bytes = columns << 3;
  const panel = max<usize>(128, (PANEL_BYTES / depth) & ~63);
  // Tiles of one or two rows wait on their own sums, so 5, 6 and 9 rows are split as evenly as they can be.
  const rest = rows & 3;
  const threes: usize = rest === 0 || rows < 3 ? 0 : min<usize>(4 - rest, rows === 5 ? 1 : 3);
  const endOfFours = (rows - 3 * threes) & ~3;
  const endOfThrees = endOfFours + 3 * threes;
  for (let at: usize = 0; at < bytes; at += panel) {
    const width = min(panel, bytes - at);
    let row: usize = 0;
    for (; row < endOfFours; row += 4) {
      inline.always(
        strip(4, width, depth, a + row * aRow, aRow, aColumn, b + at, bRow, c + row * cRow + at, cRow, accumulate),
      );
    }
    for (; row < endOfThrees; row += 3) {
      inline.always(
        strip(3, width, depth, a + row * aRow, aRow, aColumn, b + at, bRow, c + row * cRow + at, cRow, accumulate),
      );
    }
    for (; row + 1 < rows; row += 2) {
      inline.always(
        strip(2, width, depth, a + row * aRow, aRow, aColumn, b + at, bRow, c + row * cRow + at, cRow, accumulate),
      );
    }
    if (row < rows) {
      inline.always(
        strip(1, width, depth, a + row * aRow, aRow, aColumn, b + at, bRow, c + row * cRow + at, cRow, accumulate),
      );
    }
  }
}
