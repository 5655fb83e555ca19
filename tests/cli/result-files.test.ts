import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { readSummary, runCommand, runStudyIn, scratchFolder, startCommand } from "../support/command.ts";
import { barFile, rodStudy } from "../support/studies.ts";

test("equal and awkward names keep their own results", async () => {
  const files = ["one/a.xml", "two/a.xml", "three/A.xml", "one/summary.xml", "run (1) [b]/été ..xml"];
  const folder = scratchFolder({
    "study.yaml": rodStudy({ models: [...files.slice(0, 4), "run (1) [b]/*.xml", "one"] }),
    ...Object.fromEntries(files.map((file, index) => [file, barFile(index + 1)])),
  });
  const { rows, out } = await runStudyIn(folder);
  expect(rows.map((row) => [row.name, row.file, Math.round(row.volume)])).toEqual(
    ["a", "a-2", "A-3", "summary", "été ."].map((name, index) => [name, files[index], index + 1]),
  );
  expect(readdirSync(out)).toHaveLength(2 * files.length + 3);
});

test("results beside the models replace none of them, and a rerun does not solve them", async () => {
  const models = { "a.xml": barFile(1), "a.solution.xml": barFile(2) };
  const folder = scratchFolder({ "study.yaml": rodStudy({ models: ["**/*"] }), ...models });
  for (const out of [".", ".", "elsewhere", "."]) {
    expect((await runCommand(folder, "run", "study.yaml", "--out", out)).status).toBe(0);
    expect(readSummary(join(folder, out)).models.map((row) => row.name)).toEqual(["a.solution", "a"]);
  }
  for (const [name, text] of Object.entries(models)) expect(readFileSync(join(folder, name), "utf8")).toBe(text);
});

test("an earlier solution that a link makes into a model is spared", async () => {
  const folder = scratchFolder({ "study.yaml": rodStudy(), "shapes/a.xml": barFile(2) });
  const solution = join((await runStudyIn(folder)).out, "a.solution.xml");
  const before = readFileSync(solution, "utf8");
  rmSync(join(folder, "shapes/a.xml"));
  symlinkSync(solution, join(folder, "shapes/a.xml"));
  const { rows } = await runStudyIn(folder);
  expect(rows).toMatchObject([{ volume: expect.closeTo(2, 9), files: ["a-2.vtu", "a-2.solution.xml"] }]);
  expect(readFileSync(solution, "utf8")).toBe(before);
});

test("a study called summary.json is not overwritten", async () => {
  const folder = scratchFolder({ "summary.json": rodStudy(), "shapes/a.xml": barFile() });
  const { status, stderr } = await runCommand(folder, "run", "summary.json", "--out", ".");
  expect([status, stderr]).toEqual([2, expect.stringMatching(/would overwrite the input/)]);
});

test("a model that now fails loses its earlier files, and one that cannot be written fails alone", async () => {
  const folder = scratchFolder({ "study.yaml": rodStudy(), "shapes/a.xml": barFile(), "shapes/b.xml": barFile() });
  const { out } = await runStudyIn(folder);
  writeFileSync(join(folder, "shapes/a.xml"), "");
  writeFileSync(join(folder, "shapes/c.xml"), barFile());
  mkdirSync(join(out, "c.vtu"));
  const { rows } = await runStudyIn(folder);
  expect(rows.map((row) => row.status)).toEqual(["failed", "ok", "failed"]);
  expect(rows[2].error).toMatch(/c.vtu cannot be written/);
  expect(readdirSync(out).sort()).toEqual([
    "b.solution.xml",
    "b.vtu",
    "c.vtu",
    "report.html",
    "summary.csv",
    "summary.json",
  ]);
});

test.skipIf(process.platform === "win32").each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
  ["SIGKILL", null],
] as const)(
  "%s keeps the finished models and leaves no half-written file (needs POSIX signals)",
  async (signal, status) => {
    const text = barFile();
    const folder = scratchFolder({
      "study.yaml": rodStudy({ discretization: { refine: 3 } }),
      ...Object.fromEntries(Array.from({ length: 500 }, (_, index) => [`shapes/${index}.xml`, text])),
    });
    const out = join(folder, "out");
    const { child, finished } = startCommand(folder, "run", "study.yaml", "--out", "out");
    await vi.waitUntil(() => readSummary(out), { timeout: 60_000, interval: 10 });
    child.kill(signal);
    expect((await finished).status).toBe(status);

    const { complete, models } = readSummary(out);
    const names = readdirSync(out);
    expect([complete, models[0].status]).toEqual([false, "ok"]);
    expect(names).toEqual(expect.arrayContaining(models.flatMap((row) => row.files)));
    for (const name of names.filter((each) => /\.(vtu|xml)$/.test(each))) {
      expect(readFileSync(join(out, name), "latin1")).toMatch(/<\/(VTKFile|xml)>\s*$/);
    }
    if (signal === "SIGKILL") {
      writeFileSync(join(folder, "study.yaml"), JSON.stringify(rodStudy({ models: "shapes/0.xml" })));
      await runStudyIn(folder);
    }
    expect(readdirSync(out).filter((name) => name.startsWith("."))).toEqual([]);
  },
);
