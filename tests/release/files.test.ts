import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readModel } from "../../index.ts";
import { readSummary, scratchFolder } from "../support/command.ts";
import { archive, expectCsvKept, expectExit, expectKept, expectSummariesKept, jsonOf } from "./released.ts";

const ONE_THREAD = ["--threads", "1"];

/** Changes where a file of the cache is added, removed or written, even with the same bytes. */
function stampsOf(cache: string) {
  return readdirSync(cache, { recursive: true, encoding: "utf8" })
    .map((name) => ({ name, stats: statSync(join(cache, name)) }))
    .filter(({ stats }) => stats.isFile())
    .map(({ name, stats }) => `${name} ${stats.ino} ${stats.mtimeMs}`)
    .sort();
}

test.each([
  { kind: "plans", fixture: "results", released: "out", status: 1 },
  { kind: "fits", fixture: "fit", released: "released/surface", status: 0 },
])("cached $kind of the release are used, not made again", async ({ kind, fixture, released, status }) => {
  const files = archive(fixture);
  const folder = scratchFolder(files);
  const run = () => expectExit(status, folder, "run", "study.yaml", "--out", "new", "--cache", "cache", ...ONE_THREAD);
  const before = stampsOf(join(folder, "cache"));
  await run();
  expect(stampsOf(join(folder, "cache"))).toEqual(before);
  expectSummariesKept(join(folder, "new"), files, released);

  // A run that ignored the cache would leave it alone too. One that reads this entry replaces it when it is damaged.
  const entry = join(folder, Object.keys(files).filter((name) => name.startsWith(`cache/${kind}/`))[0]);
  writeFileSync(entry, "damaged");
  await run();
  expect(readFileSync(entry, "utf8")).not.toBe("damaged");
});

test("a run into a released results folder replaces its results", async () => {
  const files = archive("results");
  const folder = scratchFolder(files);
  const out = join(folder, "out");
  const study = jsonOf(files["study.yaml"]);
  writeFileSync(join(folder, "study.yaml"), JSON.stringify({ ...study, output: { fields: false, report: false } }));
  await expectExit(1, folder, "run", "study.yaml", "--out", "out", ...ONE_THREAD);
  const rows = jsonOf(files["out/summary.json"]).models.map(({ files, ...row }) => row);
  expectKept(readSummary(out).models, rows);
  // The released summary says which fields are stale, and they are known as results by their content.
  expect(readdirSync(out).filter((name) => /\.(vtu|xml)$/.test(name))).toEqual([]);
});

test("a released spline solution opens, with the geometry of its model", () => {
  const files = archive("results");
  expect(readModel(files["out/bar-1.solution.xml"]).patches).toEqual(readModel(files["shapes/bar-1.xml"]).patches);
});

test("a released fitted volume solves to the stored figures", async () => {
  const files = archive("fit");
  const folder = scratchFolder(files);
  await expectExit(0, folder, "run", "volume.yaml", "--out", "new", ...ONE_THREAD);
  expectSummariesKept(join(folder, "new"), files, "released/volume");
});

test.each(["defaults", "explicit"])("the released checkpoint `%s` resumes", async (name) => {
  const files = archive("checkpoints");
  const folder = scratchFolder(files);
  const out = join(folder, name);
  const { stderr } = await expectExit(0, folder, "optimize", `${name}.yaml`, "--out", name, ...ONE_THREAD);
  expect(stderr).toContain("Resuming after step 1");
  const { steps } = jsonOf(readFileSync(join(out, "history.json")));
  expect(steps.slice(0, 2)).toMatchObject(jsonOf(files[`${name}/history.json`]).steps);
  // Each step carries the solver's error into the next shape.
  const tolerance = 1e-4;
  expectKept(steps, jsonOf(files[`released/${name}/history.json`]).steps, "steps", tolerance);
  expectCsvKept(join(out, "history.csv"), files[`released/${name}/history.csv`], tolerance);
  if (name === "explicit") return expectSummariesKept(out, files, `released/${name}`, tolerance);
  // With no mesh given, the two shapes are solved again under accuracy control, which corrects them a little.
  const meshless = jsonOf(files[`released/${name}/summary.json`]).models.map(({ dofs, ...row }) => row);
  expectKept(jsonOf(readFileSync(join(out, "summary.json"))).models, meshless, "models", 0.05);
});
