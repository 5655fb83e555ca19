import { afterAll, expect, test } from "vitest";
import { FitPool } from "../../../../core/fitting/pool/fit-pool.ts";
import { buildPlan } from "../../../../core/spaces/patches/plan/build.ts";
import { casesOf } from "../../../../core/study/cases/expand.ts";
import { Members } from "../../../../core/study/family/member-source.ts";
import { Families } from "../../../../core/study/family/registry.ts";
import { checkStudy } from "../../../../core/study/reading/check-study.ts";
import { solveCases } from "../../../../core/study/solving/scheduler.ts";
import { SolverPool } from "../../../../core/study/threads/solver-pool.ts";
import { barFile, FIXED_MESH, rodStudy } from "../../../support/studies.ts";

const pool = new SolverPool({ threads: 2 });
afterAll(() => pool.close());

function countingRun(count, changes = {}) {
  const seen = { loaded: 0, solved: 0, mostHeld: 0, plans: 0, matrices: 0, rows: [] };
  const read = async () => {
    seen.mostHeld = Math.max(seen.mostHeld, ++seen.loaded - seen.solved);
    return { bytes: Buffer.from(barFile(seen.loaded)) };
  };
  const planFor = async (spec) => {
    seen.plans++;
    return buildPlan(spec);
  };
  const solve = (task) => {
    seen.matrices++;
    return pool.solve(task);
  };
  const study = checkStudy(rodStudy({ ...FIXED_MESH, ...changes }));
  const done = solveCases({
    study,
    pool: { solve, concurrency: pool.concurrency },
    cases: casesOf(
      study,
      Array.from({ length: count }, (_, index) => `${index}.xml`),
    ),
    members: new Members(study, { read, fits: new FitPool() }),
    families: new Families(study, { planFor }),
    store: () => new Promise((stored) => setTimeout(stored, 5)),
    onRow: (row, index) => {
      seen.rows[index] = row;
      if (row.status === "ok") seen.solved++;
    },
  });
  return { seen, done };
}

test("cases that differ only in their load share a matrix, whatever the order of the parameters", async () => {
  const parameters = { q: [1, 2, 3], k: [1, 4] };
  const { seen, done } = countingRun(2, { parameters, physics: { conductivity: "k", source: "q" } });
  await done;
  expect(seen).toMatchObject({ solved: 12, loaded: 2, matrices: 4 });
  for (const {
    volume,
    meanTemperature,
    parameters: { q, k },
  } of seen.rows) {
    expect(meanTemperature).toBeCloseTo(0.5 + (q * volume ** 2) / (12 * k), 8);
  }
});

test("a bad load fails alone among those that share its matrix", async () => {
  const { seen, done } = countingRun(1, { parameters: { q: [1, 0, 2] }, physics: { source: "x/q" } });
  await done;
  expect(seen.rows.map((row) => row.status)).toEqual(["ok", "failed", "ok"]);
  expect(seen.rows[1].error).toMatch(/^0.xml with q = 0: the source is Infinity/);
});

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
