import { afterAll, expect, it } from "vitest";
import { solveSolid } from "../../../../core/analysis/accuracy/on-solids.ts";
import { SolverPool } from "../../../../core/study/threads/solver-pool.ts";
import { relativeGap, soloTeam } from "../../../support/engine.ts";
import { solidTask, solveImmersed } from "../../../support/immersed.ts";
import { ballSoup, boxSoup } from "../../../support/meshes.ts";

const pool = new SolverPool({ threads: 2 });
afterAll(() => pool.close());

/** A square of side a that heats a cube, whose far side is held. */
const a = 0.2;
const chip = {
  boundary: [
    { on: { region: `z < 1e-6 and x < ${a} and y < ${a}` }, power: 1 },
    { on: { region: "z > 1 - 1e-6" }, temperature: 0 },
  ],
};

function chipSeries() {
  let [peak, mean] = [0, 0];
  const share = (m) => (m === 0 ? 1 : Math.sin(m * Math.PI * a) / (m * Math.PI * a));
  for (let m = 0; m < 1000; m++) {
    for (let n = 0; n < 1000; n++) {
      const rate = Math.PI * Math.hypot(m, n);
      const term = (m ? 2 : 1) * (n ? 2 : 1) * share(m) * share(n) * (rate ? Math.tanh(rate) / rate : 1);
      peak += term;
      mean += term * share(m) * share(n);
    }
  }
  return { peak, energy: mean / 2 };
}

it.each([0.01, 0.001])("meets an accuracy of %d under a chip", async (accuracy) => {
  const [row, exact] = [await solveImmersed(boxSoup(), { ...chip, accuracy }), chipSeries()];
  expect(relativeGap(row.maxTemperature, exact.peak)).toBeLessThan(accuracy);
  expect(relativeGap(row.energy, exact.energy)).toBeLessThan(accuracy);
  expect(row.estimatedError).toBeLessThan(accuracy);
  expect(row.warnings).toEqual([]);
});

it.each([
  [{ bytes: 8e6 }, /would not fit in memory/],
  [{ deadline: 1 }, /time for this model ran out/],
])("says so where %o stops it", async (limits, warning) => {
  const row = await solveImmersed(boxSoup(), { ...chip, accuracy: 1e-6 }, { limits });
  expect(row.warnings).toEqual([expect.stringMatching(warning)]);
  expect(row.estimatedError).toBeGreaterThan(1e-6);
});

it("refuses a `refine` that cannot fit, before it cuts the cells", async () => {
  await expect(solveImmersed(boxSoup(), { ...chip, refine: 7 })).rejects.toThrow(/lower refine/);
});

it("gives the same numbers on two threads as on one", async () => {
  const task = await solidTask(ballSoup(), {
    boundary: [
      { on: "all", flux: "x" },
      { on: { region: "z > 0.5" }, temperature: 0 },
    ],
  });
  const [[wide], [alone]] = [await pool.solve(task, true), solveSolid(soloTeam(), task, { bytes: 2 ** 30 })];
  expect(wide.figures).toEqual(alone.figures);
});
