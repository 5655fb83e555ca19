import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import type { SolvedRow } from "../core/study/cases/row.ts";
import type { Usage } from "../functions/usage.ts";
import { startEmulator, withoutAws } from "../local-dev/emulator.ts";
import { COMMAND, median, REPORT_PEAK, WAVE, writeFigures } from "./command.ts";
import { count, megabytes, printHeader, printRow, seconds, times } from "./print.ts";

const COUNTS = [200, 2000];
const CUBIC = { members: 8, degree: 3, refine: 3 };
const REPEATS = 3;
const ALLOWED_SLOWDOWN = 1.1;

interface Outcome {
  stdout: string;
  seconds: number;
  peakBytes: number;
}

/** The arguments that send a study of `models` to a folder beside them. */
function studyArguments(models: string[], refine: number, output: object): string[] {
  const [study, out] = ["fleet.json", `fleet-${models.length}`].map((name) => join(dirname(models[0]), name));
  const problem = { physics: { type: "heat", source: `12*${WAVE}` }, boundary: [{ on: "all", temperature: WAVE }] };
  writeFileSync(study, JSON.stringify({ models, discretization: { refine }, ...problem, output }));
  return [study, "--out", out];
}

/** Does not block, since the emulator answers in this process. */
async function command(env: NodeJS.ProcessEnv, ...args: string[]): Promise<Outcome> {
  const start = performance.now();
  const child = spawn(process.execPath, ["--import", REPORT_PEAK, COMMAND, ...args], { env });
  const [output, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  if (status !== 0) throw new Error(`isofleet ${args[0]} failed:\n${stderr}`);
  const [stdout, peak] = output.split("\npeak");
  return { stdout, seconds: (performance.now() - start) / 1000, peakBytes: 1024 * Number(peak) };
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

/** Prints one run's row, and gives the figures that must grow no faster than the models. */
function printRun(models: string[]): Promise<number[]> {
  return onFleet(2, async (env, requestsSoFar) => {
    const run = await command(env, "submit", ...studyArguments(models, 0, {}));
    const requests = requestsSoFar();
    const usage: Usage = JSON.parse((await command(env, "status", run.stdout.split("\n")[0], "--json")).stdout).usage;
    const counts = [models.length, requests, usage.messages, usage.storageWrites, usage.storageReads];
    printRow(...counts.map(count), megabytes(run.peakBytes), seconds(run.seconds));
    return [requests, run.peakBytes];
  });
}

async function growsLinearly(): Promise<boolean> {
  const models = writeFigures(COUNTS[1], 2, 1);
  printHeader(
    "Small models on two workers, from submit to the fetched files",
    ...["Models", "Requests at the emulator", "Messages", "Writes and listings", "Reads before the fetch"],
    ...["Client's peak memory", "The command"],
  );
  const [few, many] = [await printRun(models.slice(0, COUNTS[0])), await printRun(models)];
  return many.every((figure, at) => figure / few[at] <= COUNTS[1] / COUNTS[0]);
}

async function workerKeepsUp(): Promise<boolean> {
  const { members, degree, refine } = CUBIC;
  const study = studyArguments(writeFigures(members, degree), refine, { fields: false, report: false });
  const secondsEach = async (env: NodeJS.ProcessEnv, ...args: string[]): Promise<number> => {
    const rows: SolvedRow[] = JSON.parse((await command(env, ...args, ...study, "--json")).stdout).models;
    return median(rows.map((row) => row.seconds.total));
  };
  printHeader(`A cubic model at refine ${refine} on one thread, median of ${members}`, "Local", "Worker", "Ratio");
  const ratios: number[] = [];
  while (ratios.length < REPEATS) {
    const local = await secondsEach(process.env, "run", "--threads", "1");
    const worker = await onFleet(1, (env) => secondsEach(env, "submit"));
    printRow(seconds(local), seconds(worker), times(worker / local));
    ratios.push(worker / local);
  }
  return median(ratios) <= ALLOWED_SLOWDOWN;
}

/** The fleet on the embedded emulator: growth with the number of models, and a worker's time against a local run's. */
export async function benchFleet(): Promise<void> {
  const misses = [
    !(await growsLinearly()) && "requests or the client's memory grew faster than the number of models",
    !(await workerKeepsUp()) && `a worker took more than ${times(ALLOWED_SLOWDOWN)} a local run's time`,
  ].filter(Boolean);
  for (const miss of misses) console.error(`\nMissed: ${miss}.`);
  if (misses.length > 0) process.exitCode = 1;
}
