import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { SolverPool } from "../../core/study/threads/solver-pool.ts";
import { UNFINISHED } from "../../runner/run-folder.ts";
import { runOnPool } from "../../runner/run-study.ts";
import { readSummary, runStudyIn, scratchFolder } from "../support/command.ts";
import { barFile, rodStudy } from "../support/studies.ts";

const pool = new SolverPool({ threads: 1 });
afterAll(() => pool.close());

const studyOf = (changes = {}) => rodStudy({ discretization: { refine: 0 }, output: { report: false }, ...changes });

function bars(changes = {}, lengths = [1, 2, 3, 4]) {
  const shapes = lengths.map((length, at) => [`shapes/${"bcdefghi"[at]}.xml`, barFile(length)]);
  const folder = scratchFolder({ "study.yaml": studyOf(changes), ...Object.fromEntries(shapes) });
  const out = join(folder, "out");
  const seen = new Set();
  /** Also gives the rows that were solved anew, which their times tell. */
  async function run({ stopAfter = Infinity, resume = true } = {}) {
    const stop = new AbortController();
    const onRow = () => --stopAfter > 0 || stop.abort();
    const summary = await runOnPool(pool, join(folder, "study.yaml"), { out, resume, onRow, signal: stop.signal });
    const fresh = summary.models.filter((row) => !seen.has(JSON.stringify(row.seconds)));
    for (const row of summary.models) if (row.seconds) seen.add(JSON.stringify(row.seconds));
    return { ...summary, solved: fresh.map(({ name }) => name) };
  }
  const write = (name, text) => writeFileSync(join(folder, name), text);
  const restudy = (more) => write("study.yaml", JSON.stringify(studyOf({ ...changes, ...more })));
  return { folder, out, run, write, restudy };
}

const contentsOf = (out) =>
  readdirSync(out).flatMap((name) => (name === UNFINISHED ? [] : [[name, readFileSync(join(out, name), "latin1")]]));
const figures = (rows) => rows.map(({ seconds: _, ...row }) => row);

test("an interrupted run goes on to the rows of a whole one", async () => {
  const { run, out } = bars();
  const first = await run({ stopAfter: 2, resume: false });
  expect(readSummary(out)).toMatchObject({ complete: false, models: first.models });
  const second = await run();
  expect([first.solved.length, second.solved.length, second.complete]).toEqual([2, 2, true]);
  expect(figures(readSummary(out).models)).toEqual(figures((await bars().run()).models));
  expect((await run()).solved).toEqual([]);
  expect((await run({ resume: false })).solved).toHaveLength(4);
});

test("only rows whose model changed, failed or lost a file are solved again", async () => {
  const { run, out, write } = bars({}, [1, 2, 3, 4, 5]);
  write("shapes/f.xml", "");
  await run();
  write("shapes/c.xml", barFile(8));
  write("shapes/f.xml", barFile(5));
  rmSync(join(out, "d.vtu"));
  const { solved, models } = await run();
  expect(solved).toEqual(["c", "d", "f"]);
  for (const [at, length] of [1, 8, 3, 4, 5].entries()) expect(models[at].energy).toBeCloseTo(0.5 / length, 6);
  expect(readdirSync(out).sort()).toEqual(
    [...models.flatMap((row) => row.files), "summary.csv", "summary.json"].sort(),
  );
});

test("another reference or another solving key solves all, and other keys solve none", async () => {
  const { run, write, restudy } = bars();
  await run();
  restudy({ rank: { by: "volume" }, models: "shapes" });
  expect((await run()).solved).toEqual([]);
  write("shapes/b.xml", barFile(1.5));
  expect((await run()).solved).toHaveLength(4);
  write("shapes/a.xml", barFile(7));
  expect((await run()).solved).toHaveLength(5);
  restudy({ physics: { conductivity: 2 } });
  expect((await run()).solved).toHaveLength(5);
});

test("with the reference named, a model may be added before it", async () => {
  const { run, write } = bars({ reference: "shapes/c.xml" });
  await run();
  write("shapes/a.xml", barFile(7));
  expect((await run()).solved).toEqual(["a"]);
  write("shapes/c.xml", barFile(2.5));
  expect((await run()).solved).toHaveLength(5);
});

test("a value added to a sweep is the only one solved, and the files follow their rows", async () => {
  const { run, out, restudy } = bars({ physics: { conductivity: "k" }, parameters: { k: [1, 2, 4] } }, [1]);
  await run();
  const last = readFileSync(join(out, "b-3.vtu"), "latin1");
  restudy({ parameters: { k: [1, 2, 3, 4] } });
  const { solved, models } = await run();
  expect(solved).toEqual(["b-3"]);
  for (const row of models) expect(row.energy).toBeCloseTo(row.parameters.k / 2, 6);
  expect(["b-3.vtu", "b-4.vtu"].map((name) => readFileSync(join(out, name), "latin1") === last)).toEqual([false, true]);
});

test("an interrupted rerun leaves finished results as they were, and can be resumed", async () => {
  const { run, out, restudy } = bars({ output: { report: true } });
  await run();
  const before = contentsOf(out);
  expect(before.map(([name]) => name)).toContain("report.html");
  restudy({ physics: { conductivity: 2 } });
  await run({ stopAfter: 1, resume: false });
  expect(contentsOf(out)).toEqual(before);
  expect((await run()).solved).toHaveLength(3);
  expect(existsSync(join(out, UNFINISHED))).toBe(false);
  expect(readSummary(out).models[0].energy).toBeCloseTo(1, 6);
  for (const [name, text] of before.filter(([each]) => !each.endsWith(".xml"))) {
    expect(readFileSync(join(out, name), "latin1") === text, name).toBe(false);
  }
});

test("a damaged summary costs only time, and the command says what it kept", async () => {
  const { folder, write } = bars({}, [1, 2]);
  await runStudyIn(folder, "--threads", "1");
  expect((await runStudyIn(folder, "--threads", "1", "--resume")).stderr).toContain("kept 2 of 2 rows");
  write("out/summary.json", '{"formatVersion":1,"complete":true,"models":[{');
  const { status, stderr } = await runStudyIn(folder, "--threads", "1", "--resume");
  expect([status, stderr]).toEqual([0, expect.stringContaining("kept 0 of 2 rows")]);
});
