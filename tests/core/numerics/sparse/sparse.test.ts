import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { seededRandom } from "../../../../core/base/random.ts";
import { Indefinite } from "../../../../core/numerics/linear/conjugate-gradients.ts";
import { Cholesky } from "../../../../core/numerics/sparse/cholesky.ts";
import { layOutPanels } from "../../../../core/numerics/sparse/panels.ts";
import { SparseOperator } from "../../../../core/numerics/sparse/sparse-operator.ts";
import { analyze } from "../../../../core/numerics/sparse/symbolic.ts";
import { TeamPool } from "../../../../core/numerics/threads/team-pool.ts";
import { bundleThread } from "../../../../scripts/build-engine.ts";
import { soloTeam } from "../../../support/engine.ts";
import {
  definiteValues,
  eachEntry,
  gridPattern,
  largestGap,
  patternOf,
  plainProduct,
  randomPattern,
  randomVector,
} from "./matrices.ts";

const patterns = Array.from({ length: 60 }, (_, seed) => randomPattern(seededRandom(seed)));

function plainCounts({ size, starts, columns }, { order, positions }) {
  const below = Array.from(
    order,
    (node) => new Set(columns.subarray(starts[node], starts[node + 1]).map((to) => positions[to])),
  );
  return Array.from({ length: size }, (_, column) => {
    const rows = [...below[column]].filter((row) => row > column);
    for (const row of rows) below[Math.min(...rows)].add(row);
    return rows.length + 1;
  });
}

describe("the analysis", () => {
  it("orders every node once, and counts the factor as plain elimination does", () => {
    for (const pattern of [...patterns, gridPattern([7, 6, 5], 1)]) {
      const { tree } = analyze(pattern);
      expect([...tree.order].sort((a, b) => a - b)).toEqual([...tree.order.keys()]);
      expect([...tree.counts]).toEqual(plainCounts(pattern, tree));
    }
  });

  it("predicts the storage exactly", () => {
    const analysis = analyze(gridPattern([9, 8, 7], 2), 3);
    const { panels, rows } = layOutPanels(analysis);
    expect(panels.reduce((sum, { width, height }) => sum + 8 * width * height, rows.byteLength)).toBe(analysis.bytes);
  });

  it("finds the order of a tree that fills nothing", () => {
    const rows = Array.from({ length: 255 }, (_, node) =>
      [node, (node - 1) >> 1, 2 * node + 1, 2 * node + 2].filter((to) => to >= 0 && to < 255),
    );
    expect(Math.max(...analyze(patternOf(rows)).tree.counts)).toBe(2);
  });

  it("needs far less work than a band on a plate", () => {
    expect(analyze(gridPattern([100, 100, 1], 1)).flops).toBeLessThan(0.35 * 100 ** 4);
  });
});

describe.each([1, 3])("with blocks of %i", (block) => {
  it("Cholesky recovers a known solution, also when it factors again", () => {
    for (const pattern of [...patterns, gridPattern([9, 8, 7], 2), gridPattern([31, 17, 2], 1), patternOf([])]) {
      const team = soloTeam();
      const values = definiteValues(pattern, block);
      const exact = randomVector(block * pattern.size, 1);
      const cholesky = new Cholesky(team, analyze(pattern, block));
      cholesky.factor(values.map((value) => 2 * value));
      cholesky.factor(values);
      const field = plainProduct(pattern, block, values, exact);
      cholesky.solve(field, field);
      expect(largestGap(field, exact)).toBeLessThan(1e-11);
    }
  });

  it.each([-1, 0, Number.NaN, Infinity])("Cholesky refuses a diagonal entry of %d", (bad) => {
    const pattern = gridPattern([5, 4, 3], 1);
    const values = definiteValues(pattern, block);
    eachEntry(pattern, block, (row, column, at) => {
      if (row === 17 && column === 17) values[at] = bad;
    });
    expect(() => new Cholesky(soloTeam(), analyze(pattern, block)).factor(values)).toThrow(Indefinite);
  });

  it("the product and the sweeps match plain ones", () => {
    for (const pattern of patterns.slice(0, 20)) {
      const team = soloTeam();
      const count = block * pattern.size;
      const values = team.scratch.copyOf(definiteValues(pattern, block));
      const [x, load, y] = [1, 2, 3].map((seed) => team.scratch.copyOf(randomVector(count, seed)));
      const operator = new SparseOperator(team, pattern, values, block);
      operator.apply(x, y);
      expect(largestGap(y, plainProduct(pattern, block, values, x))).toBeLessThan(1e-12);
      for (const [sweep, sign] of [
        ["forward", 1],
        ["backward", -1],
      ]) {
        const before = sweep === "forward" ? new Float64Array(count) : x.slice();
        operator[sweep](load, x, y);
        const left = plainProduct(pattern, block, values, x).map((product, at) => load[at] - product);
        if (sweep === "forward") expect(largestGap(y, left)).toBeLessThan(1e-12);
        // Each row holds with the new values of the nodes up to its own, and the old values of the rest.
        const sums = new Float64Array(count);
        eachEntry(pattern, block, (row, column, at) => {
          const later = sign * (Math.floor(column / block) - Math.floor(row / block)) > 0;
          sums[row] += values[at] * (later ? before : x)[column];
        });
        expect(largestGap(sums, load)).toBeLessThan(1e-12);
      }
    }
  });
});

it("Cholesky refuses a matrix that is singular but for rounding", () => {
  const pattern = gridPattern([2, 1, 1], 1);
  const values = Float64Array.of(1, 1, 1, 1 + 2 * Number.EPSILON);
  expect(() => new Cholesky(soloTeam(), analyze(pattern)).factor(values)).toThrow(Indefinite);
});

it("any number of threads gives the same bits, and the same refusal", async () => {
  const folder = mkdtempSync(join(tmpdir(), "sparse-"));
  await bundleThread(join(import.meta.dirname, "thread.ts"), join(folder, "thread.cjs"));
  const pool = new TeamPool(join(folder, "thread.cjs"), 3);
  onTestFinished(() => pool.close().then(() => rmSync(folder, { recursive: true })));
  const pattern = gridPattern([14, 12, 5], 2);
  const job = { analysis: analyze(pattern, 3), values: definiteValues(pattern, 3), load: randomVector(2520, 1) };
  const solve = (threads) => pool.run("solve", job, { threads, seats: threads });
  const alone = await solve(1);
  expect(largestGap(plainProduct(pattern, 3, job.values, alone), job.load)).toBeLessThan(1e-11);
  for (const threads of [2, 3]) expect(await solve(threads)).toEqual(alone);
  job.values[0] = -1;
  await expect(solve(3)).rejects.toThrow("not positive definite");
});
