import { laneSum, multiplyAdd } from "./lanes";

export { backwardPanel, factorPanel, forwardPanel, updatePanel } from "./panel";
export { projectRows } from "./projection";

function gatherPair(columns: usize, x: usize): v128 {
  const low = v128.load64_zero(x + ((<usize>load<i32>(columns)) << 3));
  return v128.load64_lane(x + ((<usize>load<i32>(columns, 4)) << 3), low, 1);
}

function rowProduct(start: usize, end: usize, columns: usize, values: usize, x: usize): f64 {
  let at = start;
  let first = f64x2.splat(0);
  let second = first;
  for (; at + 4 <= end; at += 4) {
    first = multiplyAdd(v128.load(values + (at << 3)), inline.always(gatherPair(columns + (at << 2), x)), first);
    second = multiplyAdd(
      v128.load(values + (at << 3), 16),
      inline.always(gatherPair(columns + (at << 2) + 8, x)),
      second,
    );
  }
  let sum = laneSum(f64x2.add(first, second));
  for (; at < end; at++)
    sum += load<f64>(values + (at << 3)) * load<f64>(x + ((<usize>load<i32>(columns + (at << 2))) << 3));
  return sum;
}

// The three sums of the last row of blocks. Each thread has its own globals.
let sumX: f64 = 0;
let sumY: f64 = 0;
let sumZ: f64 = 0;

/** A block's nine numbers are read as four pairs and one, against x y, z x, y z, x y and z. */
function blockRowProduct(start: usize, end: usize, columns: usize, values: usize, x: usize): void {
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  let last: f64 = 0;
  for (let at = start; at < end; at++) {
    const block = values + 72 * at;
    const node = x + 24 * <usize>load<i32>(columns + (at << 2));
    const xy = v128.load(node);
    const yz = v128.load(node, 8);
    first = multiplyAdd(v128.load(block), xy, first);
    second = multiplyAdd(v128.load(block, 16), v128.shuffle<f64>(yz, xy, 1, 2), second);
    third = multiplyAdd(v128.load(block, 32), yz, third);
    fourth = multiplyAdd(v128.load(block, 48), xy, fourth);
    last += load<f64>(block, 64) * load<f64>(node, 16);
  }
  sumX = laneSum(first) + f64x2.extract_lane(second, 0);
  sumY = laneSum(third) + f64x2.extract_lane(second, 1);
  sumZ = laneSum(fourth) + last;
}

/** Columns ascend, and every row has its diagonal. */
function diagonalOf(row: usize, starts: usize, columns: usize): usize {
  let low = load<usize>(starts + (row << 2));
  let high = load<usize>(starts + (row << 2), 4) - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (load<usize>(columns + (middle << 2)) < row) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function sparseProduct(
  block: usize,
  first: usize,
  last: usize,
  starts: usize,
  columns: usize,
  values: usize,
  x: usize,
  y: usize,
  remainder: bool,
): void {
  const sign: f64 = remainder ? -1 : 1;
  for (let row = first; row < last; row++) {
    const start = remainder ? diagonalOf(row, starts, columns) + 1 : load<usize>(starts + (row << 2));
    const end = load<usize>(starts + (row << 2), 4);
    if (block === 1) {
      store<f64>(y + (row << 3), sign * rowProduct(start, end, columns, values, x));
      continue;
    }
    blockRowProduct(start, end, columns, values, x);
    store<f64>(y + 24 * row, sign * sumX);
    store<f64>(y + 24 * row, sign * sumY, 8);
    store<f64>(y + 24 * row, sign * sumZ, 16);
  }
}

export function gaussSeidel(
  block: usize,
  count: usize,
  starts: usize,
  columns: usize,
  values: usize,
  inverses: usize,
  loads: usize,
  x: usize,
  backward: bool,
): void {
  for (let step: usize = 0; step < count; step++) {
    const row = backward ? count - 1 - step : step;
    const start = load<usize>(starts + (row << 2));
    const end = backward ? load<usize>(starts + (row << 2), 4) : diagonalOf(row, starts, columns);
    if (block === 1) {
      const at = row << 3;
      const residual = load<f64>(loads + at) - rowProduct(start, end, columns, values, x);
      store<f64>(x + at, (backward ? load<f64>(x + at) : 0) + load<f64>(inverses + at) * residual);
      continue;
    }
    blockRowProduct(start, end, columns, values, x);
    const residualX = load<f64>(loads + 24 * row) - sumX;
    const residualY = load<f64>(loads + 24 * row, 8) - sumY;
    const residualZ = load<f64>(loads + 24 * row, 16) - sumZ;
    for (let part: usize = 0; part < 3; part++) {
      const inverse = inverses + 72 * row + 24 * part;
      const at = x + 24 * row + 8 * part;
      const change =
        load<f64>(inverse) * residualX + load<f64>(inverse, 8) * residualY + load<f64>(inverse, 16) * residualZ;
      store<f64>(at, (backward ? load<f64>(at) : 0) + change);
    }
  }
}
