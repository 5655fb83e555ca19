import { spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { expect, onTestFinished } from "vitest";

const COMMAND = resolve("dist/cli/main.js");

/** A folder that holds `files` and lasts for one test. A plain object is written as JSON. */
export function scratchFolder(files: Record<string, string | Uint8Array | object> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "isofleet-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const raw = typeof content === "string" || content instanceof Uint8Array;
    writeFileSync(join(folder, name), raw ? content : JSON.stringify(content));
  }
  return folder;
}

/** Starts the built command. Whatever the test gives it, it must show no stack trace. */
export function spawnCommand(cwd: string, env: NodeJS.ProcessEnv, args: string[]) {
  const child = spawn(process.execPath, [COMMAND, ...args], { cwd, env });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const finished = new Promise<number | null>((done) => child.on("close", done)).then((status) => {
    expect(output.stderr).not.toMatch(/^\s+at .*:\d+:\d+|isofleet itself failed/m);
    return { status, ...output };
  });
  return { child, output, finished };
}

/** The command, for no longer than the test lasts. */
export function startCommand(cwd: string, ...args: string[]) {
  const started = spawnCommand(cwd, process.env, args);
  onTestFinished(() => void started.child.kill("SIGKILL"));
  return started;
}

export const runCommand = (cwd: string, ...args: string[]) => startCommand(cwd, ...args).finished;

export function readSummary(out: string) {
  const path = join(out, "summary.json");
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined;
}

/** Runs `study.yaml` of a folder into its `out`. */
export async function runStudyIn(folder: string, ...flags: string[]) {
  const outcome = await runCommand(folder, "run", "study.yaml", "--out", "out", ...flags);
  const out = join(folder, "out");
  return { ...outcome, out, rows: readSummary(out)?.models };
}

/** Whether to run the tests that take long. `.ci/checks/slow.sh` does. */
export const SLOW = Boolean(process.env.ISOFLEET_SLOW_TESTS);
