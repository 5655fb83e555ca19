/**
 * The fleet on the embedded emulator: how requests and the client's memory grow with the number of models, and a
 * worker's time for a model against a local run's. After `npm run build`: npx tsx bench/fleet.ts [growth | worker]
 */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { writeGismo } from "../core/formats/gismo-writer.ts";
import { blockModel } from "../core/shapes/blocks.ts";
import type { SolvedRow } from "../core/study/row.ts";
import { startEmulator, withoutAws } from "../local-dev/emulator.ts";

const COMMAND = resolve("dist/cli/main.js");
const PEAK_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';
const COUNTS = [200, 2000];
const CUBIC_MODELS = 24;
const REPEATS = 3;
const ALLOWED_SLOWDOWN = 1.1;

const scratch = mkdtempSync(join(tmpdir(), "isofleet-bench-"));

/** A family of bent blocks of two patches. Gives its study's path. */
function writeFamily(count: number, degree: number, refine: number): string {
  const folder = join(scratch, `${count}-${degree}`);
  mkdirSync(folder);
  for (let member = 0; member < count; member++) {
    const bend = 0.05 + (0.15 * member) / count;
    const model = blockModel({
      ...{ blocks: [2, 1, 1], degree, elements: 2 },
      map: (x, y, z) => [2 * x, y + bend * Math.sin(3 * x + z), z * (1 + bend * x * y)],
    });
    writeFileSync(join(folder, `${member}.xml`), writeGismo(model));
  }
  const physics = { type: "heat", source: "sin(x) + y" };
  const study = { models: "*.xml", discretization: { refine }, physics, boundary: [{ on: "all", temperature: 0 }] };
  writeFileSync(join(folder, "study.json"), JSON.stringify(study));
  return join(folder, "study.json");
}

async function command(env: NodeJS.ProcessEnv, ...args: string[]): Promise<{ stdout: string; peakMb: number }> {
  const child = spawn(process.execPath, ["--import", PEAK_MEMORY, COMMAND, ...args], { env });
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  if (status !== 0) throw new Error(`isofleet ${args[0]} failed:\n${stderr}`);
  return { stdout, peakMb: Math.round(Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024) };
}

async function onFleet<T>(
  workers: number,
  use: (env: NodeJS.ProcessEnv, requests: () => number) => Promise<T>,
): Promise<T> {
  const emulator = await startEmulator();
  let requests = 0;
  emulator.server.on("request", () => requests++);
  const env = { ...withoutAws(), ...emulator.settings };
  const start = (): ChildProcess =>
    spawn(process.execPath, [COMMAND, "worker", "--threads", "1"], { env, stdio: "ignore" });
  const crew = Array.from({ length: workers }, start);
  try {
    return await use(env, () => requests);
  } finally {
    for (const worker of crew) worker.kill("SIGKILL");
    await emulator.close();
  }
}

async function measure(models: number): Promise<Record<string, number>> {
  const study = writeFamily(models, 2, 0);
  return onFleet(2, async (env, requests) => {
    const start = performance.now();
    const { stdout, peakMb } = await command(env, "submit", study, "--out", join(scratch, `out-${models}`));
    const counts = { models, seconds: Math.round(performance.now() - start) / 1000, requests: requests(), peakMb };
    const status = await command(env, "status", stdout.split("\n")[0], "--json");
    return { ...counts, ...JSON.parse(status.stdout).usage };
  });
}

async function growth(): Promise<boolean> {
  const [few, many] = [await measure(COUNTS[0]), await measure(COUNTS[1])];
  console.log(few, many);
  return ["requests", "peakMb"].every((key) => many[key] / few[key] <= many.models / few.models);
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

async function workerAgainstLocal(): Promise<boolean> {
  const study = writeFamily(CUBIC_MODELS, 3, 3);
  const out = join(scratch, "cubic");
  const secondsEach = async (env: NodeJS.ProcessEnv, ...args: string[]): Promise<number> => {
    await command(env, ...args, study, "--out", out);
    const rows: SolvedRow[] = JSON.parse(readFileSync(join(out, "summary.json"), "utf8")).models;
    return median(rows.map(({ seconds }) => seconds.total));
  };
  const [local, worker]: number[][] = [[], []];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    local.push(await secondsEach(process.env, "run", "--threads", "1"));
    worker.push(await onFleet(1, (env) => secondsEach(env, "submit")));
  }
  const ratio = median(worker) / median(local);
  console.log("Seconds for a cubic model on one thread:", { local, worker, ratio });
  return ratio <= ALLOWED_SLOWDOWN;
}

try {
  for (const [name, part] of Object.entries({ growth, worker: workerAgainstLocal })) {
    if ((process.argv[2] ?? name) !== name || (await part())) continue;
    console.error(`${name}: the target was missed`);
    process.exitCode = 1;
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
