import { laneSum, multiplyAdd } from "./lanes";
import { multiply } from "./multiply";
import { combine, dot } from "./vector";

function indexAt(indices: usize, at: usize): usize {
  return <usize>load<i32>(indices + (at << 2));
}

export function updatePanel(
  width: usize,
  height: usize,
  depth: usize,
  source: usize,
  sourceHeight: usize,
  rows: usize,
  places: usize,
  target: usize,
  targetHeight: usize,
  work: usize,
): void {
  const first = indexAt(places, indexAt(rows, 0));
  if (indexAt(places, indexAt(rows, height - 1)) - first === height - 1) {
    const corner = target + ((first * (targetHeight + 1)) << 3);
    multiply(width, height, depth, source, 1, sourceHeight, source, sourceHeight, corner, targetHeight, true);
    return;
  }
  multiply(width, height, depth, source, 1, sourceHeight, source, sourceHeight, work, height, false);
  const offsets = work + ((width * height) << 3);
  for (let row: usize = 0; row < height; row++)
    store<i32>(offsets + (row << 2), <i32>(indexAt(places, indexAt(rows, row)) << 3));
  for (let column: usize = 0; column < width; column++) {
    const to = target + indexAt(offsets, column) * targetHeight;
    const from = work + ((column * height) << 3);
    for (let row = column; row < height; row++) {
      const at = to + indexAt(offsets, row);
      store<f64>(at, load<f64>(at) + load<f64>(from + (row << 3)));
    }
  }
}

export function factorPanel(width: usize, height: usize, panel: usize): void {
  for (let first: usize = 0; first < width; first += 4) {
    const count = min<usize>(4, width - first);
    const done = panel + (first << 3);
    const corner = done + ((first * height) << 3);
    if (first > 0) multiply(count, height - first, first, done, 1, height, done, height, corner, height, true);
    for (let column: usize = 0; column < count; column++) {
      const length = height - first - column;
      const diagonal = corner + ((column * (height + 1)) << 3);
      for (let earlier: usize = 0; earlier < column; earlier++) {
        const other = corner + ((earlier * height + column) << 3);
        combine(length, diagonal, diagonal, load<f64>(other), other);
      }
      const factor = -1 / sqrt<f64>(-load<f64>(diagonal));
      const end = diagonal + (length << 3);
      for (let at = diagonal; at < end; at += 8) store<f64>(at, factor * load<f64>(at));
    }
  }
}

export function forwardPanel(width: usize, height: usize, panel: usize, rows: usize, x: usize, work: usize): void {
  const own = x + (indexAt(rows, 0) << 3);
  for (let column: usize = 0; column < width; column++) {
    const diagonal = panel + ((column * (height + 1)) << 3);
    const at = own + (column << 3);
    const value = load<f64>(at) / load<f64>(diagonal);
    store<f64>(at, value);
    combine(width - column - 1, at + 8, at + 8, -value, diagonal + 8);
  }
  const bytes = (height - width) << 3;
  const stride = height << 3;
  memory.fill(work, 0, bytes);
  let column: usize = 0;
  // An odd last row takes a lane of junk along, for which `work` has room.
  for (; column + 4 <= width; column += 4) {
    const below = panel + column * stride + (width << 3);
    const at = own + (column << 3);
    const x0 = v128.load64_splat(at);
    const x1 = v128.load64_splat(at, 8);
    const x2 = v128.load64_splat(at, 16);
    const x3 = v128.load64_splat(at, 24);
    for (let row: usize = 0; row < bytes; row += 16) {
      let sum = multiplyAdd(x0, v128.load(below + row), v128.load(work + row));
      sum = multiplyAdd(x1, v128.load(below + row + stride), sum);
      sum = multiplyAdd(x2, v128.load(below + row + 2 * stride), sum);
      v128.store(work + row, multiplyAdd(x3, v128.load(below + row + 3 * stride), sum));
    }
  }
  for (; column < width; column++)
    combine(height - width, work, work, load<f64>(own + (column << 3)), panel + column * stride + (width << 3));
  for (let row = width; row < height; row++) {
    const at = x + (indexAt(rows, row) << 3);
    store<f64>(at, load<f64>(at) - load<f64>(work + ((row - width) << 3)));
  }
}

/** Takes from four numbers at `out` the products of four columns with a vector. */
function subtractFourDots(count: usize, columns: usize, stride: usize, vector: usize, out: usize): void {
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  const bytes = count << 3;
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    const lanes = v128.load(vector + at);
    sum0 = multiplyAdd(lanes, v128.load(columns + at), sum0);
    sum1 = multiplyAdd(lanes, v128.load(columns + at + stride), sum1);
    sum2 = multiplyAdd(lanes, v128.load(columns + at + 2 * stride), sum2);
    sum3 = multiplyAdd(lanes, v128.load(columns + at + 3 * stride), sum3);
  }
  if (at < bytes) {
    const lane = v128.load64_zero(vector + at);
    sum0 = multiplyAdd(lane, v128.load64_zero(columns + at), sum0);
    sum1 = multiplyAdd(lane, v128.load64_zero(columns + at + stride), sum1);
    sum2 = multiplyAdd(lane, v128.load64_zero(columns + at + 2 * stride), sum2);
    sum3 = multiplyAdd(lane, v128.load64_zero(columns + at + 3 * stride), sum3);
  }
  v128.store(out, f64x2.sub(v128.load(out), f64x2(laneSum(sum0), laneSum(sum1))));
  v128.store(out, f64x2.sub(v128.load(out, 16), f64x2(laneSum(sum2), laneSum(sum3))), 16);
}

export function backwardPanel(width: usize, height: usize, panel: usize, rows: usize, x: usize, work: usize): void {
  const own = x + (indexAt(rows, 0) << 3);
  const stride = height << 3;
  for (let row = width; row < height; row++)
    store<f64>(work + ((row - width) << 3), load<f64>(x + (indexAt(rows, row) << 3)));
  let column: usize = 0;
  for (; column + 4 <= width; column += 4)
    subtractFourDots(height - width, panel + column * stride + (width << 3), stride, work, own + (column << 3));
  for (; column < width; column++) {
    const at = own + (column << 3);
    store<f64>(at, load<f64>(at) - dot(height - width, panel + column * stride + (width << 3), work));
  }
  while (column-- > 0) {
    const diagonal = panel + column * (stride + 8);
    const at = own + (column << 3);
    store<f64>(at, (load<f64>(at) - dot(width - column - 1, diagonal + 8, at + 8)) / load<f64>(diagonal));
  }
}
