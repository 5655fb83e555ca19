import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { SolverPool } from "../../core/study/threads/solver-pool.ts";
import { runOnPool } from "../../runner/run-study.ts";
import { scratchFolder } from "./command.ts";
import { barFile } from "./studies.ts";

export const LEFT = { where: "x < 1e-9" };
export const RIGHT = { patch: 1, side: "u1" };

export const isReduced = (row) => row.solvedBy === "reduced";

/** All that does not depend on the clock. */
export const timeless = (rows) => rows.map(({ seconds: _, file: __, ...row }) => row);

/** Runs sweeps of a bar from x = 0 to 1 on one pool, and counts the steps of reduced models. */
export function sweeper(threads = 2) {
  const pool = new SolverPool({ threads });
  afterAll(() => pool.close());
  const step = pool.step.bind(pool);
  return async (study, { files = {}, tamper = (_name, output) => output, ...options } = {}) => {
    const steps = {};
    pool.step = async (task, name, input) => {
      steps[name] = (steps[name] ?? 0) + 1;
      return tamper(name, await step(task, name, input));
    };
    const folder = scratchFolder({ "bar.xml": barFile(), ...files, "study.json": { models: "bar.xml", ...study } });
    const onNote = (note) => expect(note).not.toMatch(/failed/);
    const { models } = await runOnPool(pool, join(folder, "study.json"), { onNote, ...options });
    return { rows: models, steps };
  };
}
