import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { writeGismo } from "../core/formats/splines/gismo-writer.ts";
import { blockModel } from "../core/geometry/shapes/blocks.ts";
import { median, WAVE, writeFigures } from "./command.ts";
import { command, onFleet } from "./fleet/emulated.ts";
import { startAtAggregation } from "./fleet/solved-round.ts";
import { count, digits, megabytes, percent, printHeader, printRow, seconds } from "./print.ts";

const MODELS = 3000;
const RACED_MODELS = 1500;
const RACES = 3;
const ROWS = 100_000;
const TARGETS = { clientMs: 2, requests: 0.5, aggregatorBytes: 500e6, rate: 0.85 };

/** Writes a study of `models`, with no fields, beside them. */
function studyOf(models: string[], refine: number, patterns = models): string {
  const path = join(dirname(models[0]), "fleet.json");
  const problem = { physics: { type: "heat", source: `12*${WAVE}` }, boundary: [{ on: "all", temperature: WAVE }] };
  const output = { fields: false };
  writeFileSync(path, JSON.stringify({ models: patterns, discretization: { refine }, ...problem, output }));
  return path;
}

const outOf = (study: string): string[] => ["--out", join(dirname(study), "..", "fleet")];

function judge(what: string, shown: string, target: string, met: boolean): void {
  printRow(what, shown, target, met ? "met" : "MISSED");
  if (!met) process.exitCode = 1;
}

/** One run on two workers, from `submit` to the fetched summary. */
async function benchRun(study: string, models: number): Promise<void> {
  await onFleet(async ({ env, requests, startWorker }) => {
    const start = performance.now();
    const submit = await command(env, "submit", study);
    const workers = [startWorker(), startWorker()];
    const fetch = await command(env, "fetch", submit.stdout.trim(), "--wait", ...outOf(study));
    const [each, elapsed] = [requests() / models, (performance.now() - start) / 1000];
    const clientMs = (1000 * (submit.cpuSeconds + fetch.cpuSeconds)) / models;
    const peak = Math.max(...(await Promise.all(workers.map((stop) => stop()))).map(({ peakBytes }) => peakBytes));
    const client = `${digits(clientMs)} ms (submit ${seconds(submit.cpuSeconds)}, fetch ${seconds(fetch.cpuSeconds)})`;
    judge("Client CPU a model", client, `under ${TARGETS.clientMs} ms`, clientMs < TARGETS.clientMs);
    judge("Requests a model", digits(each), `under ${TARGETS.requests}`, each < TARGETS.requests);
    printRow(
      "Peak memory of submit, and of fetch",
      `${megabytes(submit.peakBytes)}, ${megabytes(fetch.peakBytes)}`,
      "",
      "",
    );
    printRow("Peak memory of a worker", megabytes(peak), "", "");
    printRow("The whole run", seconds(elapsed), "", "");
  });
}

/** A worker that does nothing but write the summary and the report of many rows. */
async function benchAggregator(study: string): Promise<void> {
  await onFleet(async ({ env, services, startWorker }) => {
    const stopFirst = startWorker();
    const [sample] = (await command(env, "submit", study, "--wait")).stdout.split("\n");
    await stopFirst();
    const run = await startAtAggregation(services, sample, ROWS);
    const stop = startWorker();
    const { state, solved } = JSON.parse((await command(env, "status", run, "--wait", "--json")).stdout);
    if (state !== "finished" || solved !== ROWS) throw new Error(`the run is ${state}, with ${solved} rows`);
    const { peakBytes } = await stop();
    const { aggregatorBytes: most } = TARGETS;
    judge(`The aggregator of ${count(ROWS)} rows`, megabytes(peakBytes), `under ${megabytes(most)}`, peakBytes < most);
  });
}

/** Whole commands. The client and the emulator share the cores with the workers, which wait ready. */
async function benchRate(study: string): Promise<void> {
  const shares: number[] = [];
  while (shares.length < RACES) {
    const local = await command(process.env, "run", study, "--threads", "2", ...outOf(study));
    const fleet = await onFleet(async ({ env, startWorker, workersReady }) => {
      startWorker();
      startWorker();
      await workersReady();
      return command(env, "submit", study, ...outOf(study));
    });
    shares.push(local.seconds / fleet.seconds);
    const rates = [fleet, local].map((run) => digits(RACED_MODELS / run.seconds));
    printRow("Models a second on two workers, and on two local threads", rates.join(", "), "", "");
  }
  const share = median(shares);
  judge("Two workers' share of the local rate", percent(share), percent(TARGETS.rate), share >= TARGETS.rate);
}

/** The fleet on the embedded emulator, against its targets. */
export async function benchFleet(): Promise<void> {
  const models = writeFigures(MODELS, 3);
  printHeader(`${count(MODELS)} small cubic models, with no fields`, "Measure", "Result", "Target", "");
  await benchRun(studyOf(models, 1), MODELS);
  await benchAggregator(studyOf(models.slice(0, 2), 1));
  await benchRate(studyOf(models.slice(0, RACED_MODELS), 1));
}

/** A run of many files, each of the smallest model that has an unknown. */
export async function benchManyModels(models: number): Promise<void> {
  const folder = dirname(writeFigures(1, 1)[0]);
  const paths = Array.from({ length: models }, (_, index) => join(folder, `box-${index}.xml`));
  for (const [index, path] of paths.entries()) {
    const length = 1 + index / models;
    const box = blockModel({ blocks: [1, 1, 1], degree: 2, elements: 1, map: (x, y, z) => [length * x, y, z] });
    writeFileSync(path, writeGismo(box));
  }
  printHeader(`${count(models)} boxes of one element, with no fields`, "Measure", "Result", "Target", "");
  await benchRun(studyOf(paths, 0, ["box-*.xml"]), models);
}
