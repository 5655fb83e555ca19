import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { writeStep } from "../core/formats/solids/step-writer.ts";
import { extrudedSink } from "../core/geometry/shapes/polyhedra.ts";
import { checkStudy } from "../core/study/reading/check-study.ts";
import { readSummary, runCommand, runStudyIn, SLOW, scratchFolder } from "./support/command.ts";
import { rodStudy } from "./support/studies.ts";

const FENCED = /^```(\w*)\r?\n(.*?)^```/gms;
const MANUAL = readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));
const PAGES = ["README.md", ...MANUAL];

const read = (path) => readFileSync(path, "utf8");
const proseOf = (page) => read(page).replace(FENCED, "");
const schema = JSON.parse(read("study.schema.json"));
const snippets = (page, language) =>
  [...read(page).matchAll(FENCED)].filter((match) => match[1] === language).map((match) => match[2]);

const sinks = (...counts) =>
  Object.fromEntries(counts.map((fins) => [`parts/fins-${fins}.step`, writeStep([extrudedSink({ fins, height: 8 })])]));

/** Types a page's commands, saves each study that starts with its name, and returns the folder in which they end. */
async function follow(page, files) {
  let cwd = scratchFolder(files);
  for (const [, language, text] of read(page).matchAll(FENCED)) {
    const name = /^# (\S+\.yaml)/.exec(text)?.[1];
    if (name) writeFileSync(join(cwd, name), text);
    for (const line of language === "sh" ? text.trim().split("\n") : []) {
      const [program, ...args] = line.replace(/#.*/, "").trim().split(/\s+/);
      if (program === "cd") cwd = join(cwd, args[0]);
      else if (program === "isofleet") expect(await runCommand(cwd, ...args), line).toMatchObject({ status: 0 });
      // These would install and test from within a test.
      else expect(["npm start", "npm test", "npm link"]).toContain([program, ...args].join(" "));
    }
  }
  return cwd;
}

test("the README's commands run, and its study and the study page's solve", async () => {
  const cwd = await follow("README.md", sinks(2));
  for (const page of ["preview", "report"]) expect(existsSync(join(cwd, `results/${page}.html`))).toBe(true);
  for (const page of ["README.md", "docs/study.md"]) {
    writeFileSync(join(cwd, "study.yaml"), snippets(page, "yaml")[0]);
    expect((await runStudyIn(cwd)).status).toBe(0);
  }
});

test.skipIf(!SLOW)("the tutorial runs as it says, in .ci/checks/slow.sh", async () => {
  const cwd = await follow("docs/tutorial.md", sinks(2));
  const [[heat], [stress], sweep, fleet] = ["results", "stress", "sweep", "fleet"].map(
    (out) => readSummary(join(cwd, out)).models,
  );
  expect(heat.warnings).toEqual([]);
  for (const row of [heat, stress, ...sweep]) expect(row.estimatedError).toBeLessThan(0.01);
  expect(stress.points.middle.displacement.z).toBeGreaterThan(0);
  expect((sweep[1].maxTemperature - 20) / (sweep[0].maxTemperature - 20)).toBeCloseTo(2, 2);
  expect(fleet.map((row) => row.maxTemperature)).toEqual(sweep.map((row) => expect.closeTo(row.maxTemperature, 6)));
});

test("the page on spline volumes runs, quotes its studies truly, and gives the results that it states", async () => {
  const page = "docs/splines.md";
  const cwd = await follow(page);
  const studies = ["study", "sweep", "optimize"].map((name) => parse(read(join(cwd, `${name}.yaml`))));
  expect(studies).toMatchObject(snippets(page, "yaml").map((snippet) => parse(snippet)));

  const runs = ["results", "sweep", "best"].map((out) => readSummary(join(cwd, out)).models);
  const [family, sweep, best] = runs.map((rows) => rows.map((row) => row.meanTemperature));
  for (const { faces } of runs[0]) expect(faces.base.heatFlow).toBeCloseTo(48, 8);
  expect(runs[2][1].volume / runs[2][0].volume).toBeCloseTo(1, 6);
  const stated = [...read(page).matchAll(/(\d+) °C/g)].map((match) => Number(match[1]));
  expect([family[0], family.at(-1), ...best].map(Math.round)).toEqual(stated);
  expect(read(page)).toContain(`the ${sweep.length} combinations`);
});

test("the library's snippets run against the built package", async () => {
  const cwd = scratchFolder();
  await runCommand(cwd, "init");
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("."), join(cwd, "node_modules/isofleet"), "junction");
  const [study, solid, inMemory, gradients] = snippets("docs/library.md", "js").map((input, index) => {
    writeFileSync(join(cwd, `${index}.mjs`), input);
    const env = { ...process.env, FORCE_COLOR: "0" };
    return execFileSync(process.execPath, [`${index}.mjs`], { cwd, env, encoding: "utf8" })
      .split(/\s+/)
      .map(Number);
  });
  expect(study[1]).toBe(readSummary(join(cwd, "results")).models[0].meanTemperature);
  expect(solid[1]).toBeLessThan(0.01);
  expect(existsSync(join(cwd, "results/corner.vtu"))).toBe(true);
  // Under a uniform source, temperature grows with the square of the size.
  expect(inMemory[5] / inMemory[1]).toBeCloseTo(9, 5);
  expect(gradients[0]).toBeCloseTo(2, 5);
});

test("every study in the manual, whole or in part, is valid", () => {
  const parts = PAGES.flatMap((page) => snippets(page, "yaml").map((text) => ({ page, part: parse(text) }))).filter(
    ({ part }) => Object.keys(part).some((key) => key in schema.properties),
  );
  expect(parts.length).toBeGreaterThan(10);
  // One page's parts lean on the rest of their studies, to which its own test holds them.
  for (const { page, part } of parts.filter(({ page }) => page !== "docs/splines.md")) {
    expect(() => checkStudy(rodStudy(part)), page).not.toThrow();
  }
});

test("the manual names every key of a study", () => {
  const keysOf = (node) =>
    typeof node === "object" ? [...Object.keys(node.properties ?? {}), ...Object.values(node).flatMap(keysOf)] : [];
  const named = [
    ...MANUAL.map(proseOf)
      .join("")
      .matchAll(/`[^`]+`/g),
  ].flatMap(([code]) => code.split(/[^\w$]+/));
  expect(keysOf(schema).filter((key) => !named.includes(key))).toEqual([]);
});

test("the commands page names every command", async () => {
  const { stdout } = await runCommand(".", "--help");
  const commands = [...stdout.split("Commands:")[1].matchAll(/^ {2}(?!help|isofleet)(\w+)/gm)].map((match) => match[1]);
  expect(commands).toContain("run");
  expect(commands.filter((name) => !new RegExp(`\`${name}[\` ]`).test(read("docs/commands.md")))).toEqual([]);
});

test("the README lists every page", () => {
  expect(MANUAL.filter((page) => !read("README.md").includes(`](${page}) |`))).toEqual([]);
});

test.each(PAGES)("the relative links of %s lead somewhere", (page) => {
  const anchorOf = (title) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-");
  const anchorsOf = (path) => [...proseOf(path).matchAll(/^#+ (.*)/gm)].map((match) => anchorOf(match[1]));
  const links = [...proseOf(page).matchAll(/\]\((?![a-z]+:)([^)\s]+)\)/g)].map((match) => match[1]);
  const broken = links.filter((link) => {
    const [file, anchor] = link.split("#");
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(path) || (anchor !== undefined && !anchorsOf(path).includes(anchor));
  });
  expect(broken).toEqual([]);
});
