import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/command.ts";
import {
  archive,
  expectExit,
  expectKept,
  expectSummariesKept,
  fixtureLines,
  fixtureText,
  flagsIn,
  keyPathsOf,
} from "./released.ts";

async function node(cwd: string, ...args: string[]): Promise<string> {
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

/** A folder that the released `isofleet init` has filled, with the built package installed in it. */
function userFolder(more = {}): string {
  const folder = scratchFolder({ ...archive("library"), ...more });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules/isofleet"), "junction");
  return folder;
}

const wordsOf = (text: string) => text.split(/\s+/).map((word) => (word && !Number.isNaN(+word) ? +word : word));

test.each(["study", "memory", "gradients"])("the released library snippet `%s` prints what it did", async (name) => {
  const folder = userFolder();
  const released = readFileSync(join(folder, `${name}.txt`), "utf8");
  expectKept(wordsOf(await node(folder, `${name}.mjs`)), wordsOf(released), name);
});

test("a typed program written against the release compiles strictly, and runs", async () => {
  const compilerOptions = { strict: true, module: "nodenext", target: "es2023", types: [], skipLibCheck: false };
  const folder = userFolder({
    "program.mts": fixtureText("program.ts.txt"),
    "tsconfig.json": { compilerOptions, files: ["program.mts"] },
  });
  await node(folder, resolve("node_modules/typescript/bin/tsc"), "--project", ".");
  await node(folder, "program.mjs");
});

test("every released command and flag is there", async () => {
  await Promise.all(
    fixtureLines("commands.txt").map(async (line) => {
      const [command, flags] = line.split(": ");
      const { stdout } = await expectExit(0, ".", ...command.split(" ").slice(1), "--help");
      // An unknown command gets its parent's help.
      expect(stdout).toContain(`Usage: ${command} `);
      expect(flagsIn(stdout), command).toEqual(expect.arrayContaining(flags.split(", ")));
    }),
  );
});

test("every released study key and choice is in the schema", () => {
  const current = keyPathsOf(JSON.parse(readFileSync("study.schema.json", "utf8")));
  expect(fixtureLines("study-keys.txt").filter((path) => !current.has(path))).toEqual([]);
});

test.each(["measures", "bezier", "sweep", "sampling"])(
  "the released study `%s` gives the stored rows",
  async (name) => {
    const files = archive("studies");
    const folder = scratchFolder(files);
    await expectExit(0, folder, "run", `${name}.yaml`, "--out", "new", "--threads", "1");
    expectSummariesKept(join(folder, "new"), files, `released/${name}`);
  },
);
