import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "../../support/command.ts";
import { faultyEndpoints } from "../../support/faults.ts";
import { barsFolder, expectSameAsLocal, launch, testFleet, until } from "../../support/fleet.ts";
import { barFile, rodStudy } from "../../support/studies.ts";

test("local run keeps apart files with spaces, accents, dots and equal stems", async () => {
  const names = ["a b.xml", "a_b.xml", "zwölf é.xml", "zwälf è.xml", "a..b.xml", "...xml", "50%+#&.xml", "in/a b.xml"];
  const files = Object.fromEntries(names.map((name, n) => [`shapes/${name}`, barFile(n + 1)]));
  const folder = scratchFolder({ ...files, "study.yaml": rodStudy({ models: names.map((name) => `shapes/${name}`) }) });
  expect((await launch(folder, {}, ["local", "run", "study.yaml", "--out", "fetched"]).finished).status).toBe(0);
  const rows = await expectSameAsLocal(folder);
  expect(rows.map((row) => Math.round(row.volume))).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
});

test("local up prints settings that work, and ends on an interrupt", async () => {
  const folder = barsFolder(1);
  const up = launch(folder, {}, ["local", "up", "--workers", "1", "--json"]);
  onTestFinished(() => void up.child.kill("SIGKILL"));
  await until(() => up.output.stdout.endsWith("\n"));
  expect((await launch(folder, JSON.parse(up.output.stdout), ["submit", "study.yaml", "--wait"]).finished).status).toBe(
    0,
  );
  up.child.kill("SIGINT");
  expect((await up.finished).status).toBe(0);
});

test("fetch writes nothing outside its folder, whatever the summary names", async () => {
  const folder = barsFolder(1);
  const fleet = await testFleet(folder);
  const id = await fleet.submit();
  await fleet.run("cancel", id);
  const models = [{ name: "x", status: "ok", warnings: [], files: ["../outside.vtu"] }];
  await fleet.store.put(`runs/${id}/1/summary.json`, JSON.stringify({ formatVersion: 1, models }));
  await fleet.store.put(`runs/${id}/results/0-.._outside.vtu`, "content");
  const before = readdirSync(folder);
  expect(await fleet.run("fetch", id, "-o", "fetched")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no run writes"),
  });
  expect(readdirSync(folder)).toEqual(before);
});

test("with the queues gone, the bucket alone is enough to list, cancel and fetch runs", async () => {
  const folder = barsFolder(2);
  const fleet = await testFleet(folder);
  const worker = fleet.worker();
  const [ended] = (await fleet.run("submit", "study.yaml", "--wait")).stdout.split("\n");
  worker.child.kill("SIGTERM");
  await worker.finished;
  const stranded = await fleet.submit();
  const alone = (...args: string[]) =>
    fleet.start([...args, "--bucket", fleet.env.ISOFLEET_BUCKET], {
      ISOFLEET_BUCKET: undefined,
      ISOFLEET_QUEUE: undefined,
    }).finished;
  expect((await alone("list")).stdout).toMatch(new RegExp(`${ended} +finished`));
  expect((await alone("status", stranded)).stdout).toContain("running\n0/2 models done");
  expect((await alone("cancel", stranded)).stdout).toContain("cancelled");
  expect((await alone("retry", stranded)).stderr).toContain("no queue is named");
  expect((await fleet.start(["status", ended], { ISOFLEET_QUEUE: "absent" }).finished).status).toBe(0);
  expect((await alone("fetch", ended, "--out", "fetched")).status).toBe(0);
  await expectSameAsLocal(folder);
});

test("a wrong or missing setting gets one sentence, and nothing is written", async () => {
  const folder = barsFolder(1);
  const fleet = await testFleet(folder);
  const mistakes: [NodeJS.ProcessEnv, string][] = [
    [{ ISOFLEET_BUCKET: undefined }, "no bucket is named: give --bucket or set ISOFLEET_BUCKET"],
    [{ ISOFLEET_QUEUE: undefined }, "no queue is named"],
    [{ ISOFLEET_BUCKET: "absent" }, "the bucket absent does not exist"],
    [{ ISOFLEET_QUEUE: "absent" }, "the queue absent does not exist"],
    [{ AWS_REGION: undefined }, "no AWS region is set"],
    [{ AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined }, "no AWS credentials were found"],
    [await faultyEndpoints(fleet, () => "hang up"), "the bucket .* cannot be reached"],
  ];
  for (const [changes, sentence] of mistakes) {
    const outcome = await fleet.start(["submit", "study.yaml", "--out", "fetched"], changes).finished;
    expect(outcome).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(`^error: ${sentence}.*\n$`) });
  }
  expect((await fleet.run("status", "nothing")).stderr).toContain('there is no run "nothing"');
  expect([await fleet.store.list(""), existsSync(join(folder, "fetched"))]).toEqual([[], false]);
});
