import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { connect, type Services } from "../../functions/services.ts";
import { startEmulator, withoutAws } from "../../local-dev/emulator.ts";
import { COMMAND } from "../command.ts";

/** Loaded before the command. On Linux `maxRSS` starts at the parent's, which here holds the whole bucket. */
const REPORT_USE = `data:text/javascript,${encodeURIComponent(`
  import { existsSync, readFileSync } from "node:fs";
  process.on("exit", () => {
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    const own = existsSync("/proc/self/status") && /VmHWM:\\s*(\\d+)/.exec(readFileSync("/proc/self/status", "utf8"));
    console.log("\\nused", (userCPUTime + systemCPUTime) / 1e6, 1024 * (own ? own[1] : maxRSS));
  });`)}`;

const PATIENCE_SECONDS = 60;

export interface Outcome {
  stdout: string;
  seconds: number;
  cpuSeconds: number;
  peakBytes: number;
}

export interface EmulatedFleet {
  env: NodeJS.ProcessEnv;
  services: Services;
  /** All that the emulator has had. */
  requests(): number;
  /** With one thread. Gives the function that drains it. */
  startWorker(): () => Promise<Outcome>;
  workersReady(): Promise<unknown>;
}

const start = (env: NodeJS.ProcessEnv, args: string[]): ChildProcessWithoutNullStreams =>
  spawn(process.execPath, ["--import", REPORT_USE, COMMAND, ...args], { env });

async function outcomeOf(child: ChildProcessWithoutNullStreams): Promise<Outcome> {
  const started = performance.now();
  const [output, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  if (status !== 0) throw new Error(`isofleet ${child.spawnargs[4]} failed:\n${stderr}`);
  const [stdout, use] = output.split("\nused ");
  const [cpuSeconds, peakBytes] = use.split(" ").map(Number);
  return { stdout, seconds: (performance.now() - started) / 1000, cpuSeconds, peakBytes };
}

/** Does not block, since the emulator answers in this process. */
export const command = (env: NodeJS.ProcessEnv, ...args: string[]): Promise<Outcome> => outcomeOf(start(env, args));

export async function onFleet<T>(use: (fleet: EmulatedFleet) => Promise<T>): Promise<T> {
  const emulator = await startEmulator();
  let requests = 0;
  emulator.server.on("request", () => requests++);
  const env = { ...withoutAws(), ...emulator.settings };
  const crew: { ready: Promise<unknown>; stop(): Promise<Outcome> }[] = [];
  const startWorker = (): (() => Promise<Outcome>) => {
    const worker = start(env, ["worker", "--threads", "1"]);
    const outcome = outcomeOf(worker);
    const stop = (): Promise<Outcome> => {
      if (!worker.killed) worker.kill("SIGTERM");
      return outcome;
    };
    crew.push({ ready: once(worker.stderr, "readable"), stop });
    return stop;
  };
  try {
    const services = connect(emulator.address, PATIENCE_SECONDS);
    const workersReady = (): Promise<unknown> => Promise.all(crew.map(({ ready }) => ready));
    return await use({ env, services, requests: () => requests, startWorker, workersReady });
  } finally {
    await Promise.all(crew.map(({ stop }) => stop())).finally(() => emulator.close());
  }
}
