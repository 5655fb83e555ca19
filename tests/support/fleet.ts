import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { connect, provision } from "../../functions/services.ts";
import { startEmulator, withoutAws } from "../../local-dev/emulator.ts";
import { barFiles } from "../core/fitting/pool/samples.ts";
import { readSummary, runStudyIn, scratchFolder, spawnCommand } from "./command.ts";
import { barFile, rodStudy } from "./studies.ts";

/** The embedded emulator, or the servers that ISOFLEET_TEST_S3 and ISOFLEET_TEST_SQS name. */
async function endpoints() {
  const { ISOFLEET_TEST_S3: s3, ISOFLEET_TEST_SQS: sqs } = process.env;
  if (s3 && sqs) {
    for (const url of [s3, sqs]) expect(["127.0.0.1", "localhost", "[::1]"]).toContain(new URL(url).hostname);
    return { s3, sqs };
  }
  const emulator = await startEmulator();
  onTestFinished(() => emulator.close());
  return { s3: emulator.settings.AWS_ENDPOINT_URL, sqs: emulator.settings.AWS_ENDPOINT_URL };
}

/** Starts the built command with no AWS settings but `env`. */
export function launch(cwd: string, env: NodeJS.ProcessEnv, args: string[]) {
  const base = { ...withoutAws(), AWS_EC2_METADATA_DISABLED: "true" };
  return spawnCommand(cwd, { ...base, ...env }, args);
}

/** A bucket and queues of a test's own, and the commands on them. */
export async function testFleet(cwd = ".") {
  const { s3, sqs } = await endpoints();
  const name = `test-${randomUUID()}`;
  const { ISOFLEET_TEST_KEY: accessKeyId = "test", ISOFLEET_TEST_SECRET: secretAccessKey = "test" } = process.env;
  const at = (endpoint: string) => {
    const connection = { endpoint, region: "us-east-1", credentials: { accessKeyId, secretAccessKey } };
    return connect({ bucket: name, queue: name, connection }, 60);
  };
  const services = { ...at(sqs), store: at(s3).store };
  await provision(services);
  const env = {
    ...{ AWS_ENDPOINT_URL_S3: s3, AWS_ENDPOINT_URL_SQS: sqs, AWS_REGION: "us-east-1" },
    ...{ AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey },
    ...{ ISOFLEET_BUCKET: name, ISOFLEET_QUEUE: name },
  };
  const started: ReturnType<typeof launch>[] = [];
  let over = false;
  onTestFinished(async () => {
    over = true;
    for (const { child } of started) child.kill("SIGKILL");
    await Promise.all(started.map(({ finished }) => finished));
  });
  const start = (args: string[], changes: NodeJS.ProcessEnv = {}) => {
    started.push(launch(cwd, { ...env, ...changes }, args));
    return started[started.length - 1];
  };
  const run = (...args: string[]) => start(args).finished;
  return {
    ...{ ...services, env, start, run, isOver: () => over },
    worker: (...flags: string[]) => start(["worker", "--threads", "1", ...flags]),
    submit: async (study = "study.yaml") => (await run("submit", study)).stdout.trim(),
    status: async (id: string, ...flags: string[]) => JSON.parse((await run("status", id, "--json", ...flags)).stdout),
  };
}

export type TestFleet = Awaited<ReturnType<typeof testFleet>>;

/** A study of bars, each of its own length, in shapes/bar-00.xml and so on. */
export function barsFolder(count: number, study = {}, more = {}) {
  const bars = Array.from({ length: count }, (_, n) => [
    `shapes/bar-${String(n).padStart(2, "0")}.xml`,
    barFile(n + 1),
  ]);
  const physics = { source: "sin(x) + y * z" };
  return scratchFolder({ ...Object.fromEntries(bars), "study.yaml": rodStudy({ physics, ...study }), ...more });
}

/** A study of surfaces, each of its own size, in shapes/bar-1.obj and so on. */
export function surfacesFolder(count: number, study = {}, more = {}) {
  const files = Array.from({ length: count }, (_, n) =>
    [".obj", ".anchors.csv"].map((suffix) => [`shapes/bar-${n + 1}${suffix}`, barFiles(n + 1)[`bar${suffix}`]]),
  );
  return scratchFolder({
    ...Object.fromEntries(files.flat()),
    "bar.mesh": barFiles()["bar.mesh"],
    "study.yaml": surfacesStudy(study),
    ...more,
  });
}

export const surfacesStudy = (changes = {}) => ({
  ...{ models: "shapes/*.obj", template: "bar.mesh", fit: { degree: 2, elements: 2 } },
  ...{ physics: { type: "heat", source: 1 }, boundary: [{ on: "all", temperature: 0 }] },
  ...changes,
});

export const withoutTimes = (rows) => rows.map(({ seconds, ...row }) => row);

/** The results in `fetched` are those of `isofleet run` on the folder's study, bit for bit. */
export async function expectSameAsLocal(folder: string, fetched = "fetched") {
  const [fleet, local] = [join(folder, fetched), join(folder, "out")];
  const rows = readSummary(local)?.models ?? (await runStudyIn(folder, "--threads", "1")).rows;
  expect(readSummary(fleet)).toMatchObject({ formatVersion: 1, complete: true });
  expect(withoutTimes(readSummary(fleet).models)).toEqual(withoutTimes(rows));
  const files = rows.flatMap((row) => row.files ?? []);
  const others = (out: string) => readdirSync(out).filter((name) => name !== "report.html");
  expect(others(fleet)).toEqual(others(local));
  for (const name of files) expect(readFileSync(join(fleet, name)).equals(readFileSync(join(local, name)))).toBe(true);
  return rows;
}

export const until = (test: () => unknown) => expect.poll(test, { timeout: 100_000, interval: 50 }).toBeTruthy();
