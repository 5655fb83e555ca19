import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { runCommand, runStudyIn, scratchFolder } from "./support/command.ts";
import { barFile, rodStudy } from "./support/studies.ts";

const snippets = (page: string, language: string) =>
  [...readFileSync(page, "utf8").matchAll(/^```(\w+)\r?\n(.*?)^```/gms)]
    .filter((match) => match[1] === language)
    .map((match) => match[2]);
const project = (study) => scratchFolder({ "study.yaml": study, "shapes/first.xml": barFile() });

test.each(["README.md", "docs/study.md"])("the study in %s solves", async (page) => {
  const [study] = snippets(page, "yaml");
  expect((await runStudyIn(project(study))).status).toBe(0);
});

test("the commands of the manual run", async () => {
  const commands = snippets("docs/commands.md", "sh").filter((line) => /^isofleet (run|inspect) /.test(line));
  expect(commands).toHaveLength(2);
  for (const command of commands) {
    expect((await runCommand(project(rodStudy()), ...command.trim().split(" ").slice(1))).status).toBe(0);
  }
});

test("the library's snippets run against the built package", () => {
  const cwd = project(rodStudy());
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("."), join(cwd, "node_modules/isofleet"), "junction");
  const [study, inMemory] = snippets("docs/library.md", "js").map((input, index) => {
    writeFileSync(join(cwd, `${index}.mjs`), input);
    const env = { ...process.env, FORCE_COLOR: "0" };
    return execFileSync(process.execPath, [`${index}.mjs`], { cwd, env, encoding: "utf8" })
      .split(/\s+/)
      .map(Number);
  });
  expect(study[1]).toBeCloseTo(0.5, 6);
  // Under a uniform source, temperature grows with the square of the size.
  expect(inMemory[5] / inMemory[1]).toBeCloseTo(9, 5);
});
