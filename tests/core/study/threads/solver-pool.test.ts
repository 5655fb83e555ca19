import { describe, expect, it } from "vitest";
import { InputError } from "../../../../core/base/errors.ts";
import { allot } from "../../../../core/spaces/patches/plan/allotment.ts";
import { matrixBytesOf, workingBytesOf } from "../../../../core/spaces/patches/plan/size.ts";
import { SolverPool } from "../../../../core/study/threads/solver-pool.ts";
import { bentBlocks, heatTask, WAVE } from "../../../support/engine.ts";

const mixed = (faces) => ({
  exact: undefined,
  boundary: [
    { faces: faces.slice(0, 2), temperature: WAVE },
    { faces: faces.slice(2, 4), convection: { coefficient: "1 + x^2", ambient: 2 } },
  ],
});
const large = (blocks, refine, problem = mixed) =>
  heatTask(bentBlocks(blocks), { degree: 4, refine, problem, field: true });

async function withPool(threads, work) {
  const pool = new SolverPool({ threads });
  try {
    return await work(pool);
  } finally {
    await pool.close();
  }
}

describe("the solver pool", () => {
  it.each([
    ["many patches", large([3, 2, 1], 4)],
    ["one patch", large([1, 1, 1], 5)],
  ])("gives the same bits on 1, 2 and 3 threads (%s)", async (_, task) => {
    expect(allot(task.plan, 3, 3e9).threads).toBe(3);
    const results = [];
    for (const threads of [1, 2, 3])
      results.push({ ...(await withPool(threads, (pool) => pool.solve(task)))[0], seconds: 0 });
    expect(results[1]).toEqual(results[0]);
    expect(results[2]).toEqual(results[0]);
  });

  it("goes on after one thread of a team fails, with small and large models in flight", async () => {
    const bad = large([3, 2, 1], 4, { conductivity: "x > 0.9 ? -1 : 1" });
    const [small, good] = [heatTask(bentBlocks()), large([3, 2, 1], 4)];
    const settled = await withPool(2, (pool) =>
      Promise.allSettled([small, bad, small, good, small].map((task) => pool.solve(task))),
    );
    expect(settled.map(({ status }) => status)).toEqual([
      "fulfilled",
      "rejected",
      "fulfilled",
      "fulfilled",
      "fulfilled",
    ]);
    expect(settled[1].reason).toBeInstanceOf(InputError);
    expect(settled[4].value[0].figures).toEqual(settled[0].value[0].figures);
  });

  it("rejects what is in flight or waiting when it is closed", async () => {
    const task = large([3, 2, 1], 4);
    const settled = await withPool(2, async (pool) => ({
      all: Promise.allSettled([task, task, task].map((each) => pool.solve(each))),
    }));
    expect((await settled.all).map(({ status }) => status)).toEqual(["rejected", "rejected", "rejected"]);
  });
});

describe("allotment", () => {
  it("gives a small model one thread", () => {
    expect(allot(heatTask(bentBlocks()).plan, 8, 3e9)).toMatchObject({ threads: 1, seats: 1 });
  });

  it("stores only what fits, and then takes the whole pool", () => {
    const { plan } = large([3, 2, 1], 4);
    const { shared, perThread } = workingBytesOf(plan);
    const half = matrixBytesOf(plan) / 2;
    expect(allot(plan, 2, shared + 2 * perThread + half)).toEqual({ threads: 2, seats: 2, storageBytes: half });
    expect(allot(plan, 8, shared + perThread)).toEqual({ threads: 1, seats: 8, storageBytes: 0 });
  });
});
