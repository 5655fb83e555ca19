import { afterAll, expect, test } from "vitest";
import { buildPlan } from "../../../core/plan/build.ts";
import { SolverPool } from "../../../core/pool/solver-pool.ts";
import { checkStudy } from "../../../core/study/check-study.ts";
import { nameCases } from "../../../core/study/names.ts";
import { solveCases } from "../../../core/study/solve-cases.ts";
import { bar, rodStudy } from "../../support/studies.ts";

const pool = new SolverPool({ threads: 2 });
afterAll(() => pool.close());

function countingRun(count, changes = {}) {
  const seen = { loaded: 0, solved: 0, mostHeld: 0, plans: 0 };
  const load = async () => {
    seen.mostHeld = Math.max(seen.mostHeld, ++seen.loaded - seen.solved);
    return bar(seen.loaded);
  };
  const done = solveCases({
    pool,
    study: checkStudy(rodStudy(changes)),
    cases: nameCases(new Array(count).fill("a.xml")).map((name) => ({ ...name, load })),
    planFor: async (spec) => {
      seen.plans++;
      return buildPlan(spec);
    },
    store: () => new Promise((stored) => setTimeout(stored, 5)),
    onRow: (row) => {
      if (row.status === "ok") seen.solved++;
    },
  });
  return { seen, done };
}

test("asks for one plan, and reads only a little ahead of what is stored", async () => {
  const { seen, done } = countingRun(60);
  await done;
  expect(seen).toMatchObject({ solved: 60, plans: 1, mostHeld: pool.concurrency + 2 });
});

test("a study that suits no model is refused without reading them all", async () => {
  const { seen, done } = countingRun(1000, { boundary: [{ on: "inlet", temperature: 0 }] });
  await expect(done).rejects.toThrow(/matches no face/);
  expect(seen).toMatchObject({ loaded: 20, plans: 0 });
});
