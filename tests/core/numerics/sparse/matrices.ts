import { seededRandom } from "../../../../core/base/random.ts";

export function patternOf(neighbours) {
  const rows = neighbours.map((row) => [...row].sort((a, b) => a - b));
  const starts = new Int32Array(rows.length + 1);
  for (const [node, row] of rows.entries()) starts[node + 1] = starts[node] + row.length;
  return { size: rows.length, starts, columns: Int32Array.from(rows.flat()) };
}

/** The couplings of splines of degree `reach` on a box. */
export function gridPattern([nx, ny, nz], reach) {
  const near = (at, count) =>
    Array.from({ length: 2 * reach + 1 }, (_, step) => at - reach + step).filter((to) => to >= 0 && to < count);
  return patternOf(
    Array.from({ length: nx * ny * nz }, (_, node) =>
      near(Math.floor(node / nx / ny), nz).flatMap((k) =>
        near(Math.floor(node / nx) % ny, ny).flatMap((j) => near(node % nx, nx).map((i) => i + nx * (j + ny * k))),
      ),
    ),
  );
}

/** Often in several pieces, and sometimes with a node that meets all the others. */
export function randomPattern(random) {
  const size = Math.floor(random(1, 70));
  const rows = Array.from({ length: size }, (_, node) => new Set([node]));
  const link = (a, b) => rows[a].add(b) && rows[b].add(a);
  for (let edge = Math.floor(size * random(0, 2) ** 3); edge > 0; edge--)
    link(Math.floor(random(0, size)), Math.floor(random(0, size)));
  if (random() < 0.2) for (let node = 0; node < size; node++) link(node, size >> 1);
  return patternOf(rows);
}

export function eachEntry({ size, starts, columns }, block, visit) {
  for (let node = 0; node < size; node++)
    for (let at = starts[node]; at < starts[node + 1]; at++)
      for (let part = 0; part < block * block; part++)
        visit(block * node + Math.floor(part / block), block * columns[at] + (part % block), block * block * at + part);
}

/** Symmetric, with a dominant diagonal. */
export function definiteValues(pattern, block) {
  const values = new Float64Array(block * block * pattern.columns.length);
  const sums = new Float64Array(block * pattern.size).fill(0.01);
  eachEntry(pattern, block, (row, column, at) => {
    values[at] = Math.sin(row * column + 3 * (row + column));
    if (row !== column) sums[row] += Math.abs(values[at]);
  });
  eachEntry(pattern, block, (row, column, at) => {
    if (row === column) values[at] = sums[row];
  });
  return values;
}

export function plainProduct(pattern, block, values, x) {
  const y = new Float64Array(x.length);
  eachEntry(pattern, block, (row, column, at) => {
    y[row] += values[at] * x[column];
  });
  return y;
}

export function randomVector(count, seed) {
  const random = seededRandom(seed);
  return Float64Array.from({ length: count }, () => random(-1, 1));
}

export const largestGap = (a, b) => a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);
