import { once } from "node:events";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { InputError } from "../../core/base/errors.ts";
import { cancelRound, type Fleet, reach } from "../../functions/client/fleet.ts";
import { startRun } from "../../functions/client/start.ts";
import { ENV } from "../../functions/settings.ts";
import { Crew } from "../../local-dev/crew.ts";
import { startEmulator, withoutAws } from "../../local-dev/emulator.ts";
import { fileError } from "../../runner/files.ts";
import { openStudy } from "../../runner/open-study.ts";
import { holdsFinishedRun, UNFINISHED } from "../../runner/run-folder.ts";
import { interruption } from "../interruption.ts";
import { checkOut, showOutcome } from "./outcome.ts";
import { waitFor } from "./wait.ts";
import { machineMemoryMb } from "./worker.ts";

interface LocalFlags {
  workers: number;
  threads?: number;
  port?: number;
  verbose?: boolean;
  json?: boolean;
}

/** Shorter than on a cluster, so that a dead worker's message comes back soon. */
const LEASE_SECONDS = 15;

/** `end` aborts on an interrupt, and where the workers cannot start. */
type Use = (fleet: Fleet, end: AbortSignal, settings: Record<string, string>) => Promise<void>;

async function withLocalFleet({ workers, threads, port, verbose = false }: LocalFlags, use: Use): Promise<void> {
  const interrupted = interruption();
  process.env = withoutAws();
  const emulator = await startEmulator(port).catch((error) => {
    throw fileError(`the emulator cannot listen on port ${port ?? 0}`, error);
  });
  const workerMemoryMb = Math.floor(machineMemoryMb() / Math.max(1, workers));
  const settings = { ...emulator.settings, [ENV.workerMemory]: String(workerMemoryMb) };
  const threadsEach = threads ?? Math.ceil(availableParallelism() / workers);
  const crew = new Crew({
    size: workers,
    command: [process.argv[1], "worker", "--lease", String(LEASE_SECONDS), "--threads", String(threadsEach)],
    env: { ...process.env, ...settings },
    verbose,
    onDeath: (how) => console.error(`warning: a worker ended with ${how}, and is replaced`),
  });
  try {
    const fleet = await reach({ ...emulator.address, workerMemoryMb });
    await use(fleet, AbortSignal.any([interrupted, crew.failed]), settings);
    if (crew.failed.aborted) throw new InputError(`a worker could not start: ${crew.failed.reason}`);
  } finally {
    await crew.stop();
    await emulator.close();
  }
}

export async function localRun(study: string, flags: LocalFlags & { out: string }): Promise<void> {
  const open = openStudy(study, flags.out);
  await checkOut(flags.out);
  await withLocalFleet(flags, async (fleet, end) => {
    const { round } = await startRun(fleet, open);
    const ended = await waitFor(fleet, round, end);
    // As with `run`, finished results give way only to others that are finished.
    const out = !ended && holdsFinishedRun(flags.out) ? join(flags.out, UNFINISHED) : flags.out;
    await showOutcome(ended ?? (await cancelRound(fleet, round)), { ...flags, out }, { spared: open.spared });
    if (!ended && typeof end.reason === "number") process.exitCode = end.reason;
  });
}

export async function localUp(flags: LocalFlags): Promise<void> {
  await withLocalFleet(flags, async (_, end, settings) => {
    const assign = process.platform === "win32" ? "set" : "export";
    const lines = Object.entries(settings).map(([name, value]) => `${assign} ${name}=${value}`);
    console.log(flags.json ? JSON.stringify(settings) : lines.join("\n"));
    console.error(
      "The fleet is up. Use these settings in another terminal. Ctrl+C ends it, and drops all that it holds.",
    );
    if (!end.aborted) await once(end, "abort");
  });
}
