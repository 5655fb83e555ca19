import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readSummary, runStudyIn, SLOW } from "../../support/command.ts";
import { type Fault, faultyWorker, SLOW_DOWN } from "../../support/faults.ts";
import { barsFolder, expectSameAsLocal, testFleet, until, withoutTimes } from "../../support/fleet.ts";
import { rodStudy } from "../../support/studies.ts";

/** Seconds of work for one thread. */
const LONG_SOLVE = { method: "bezier", discretization: { degree: 4, refine: 3 }, output: { fields: false } };
const SHORT_LEASE = ["--lease", "2"];

describe.skipIf(!SLOW)("faults that wait out many leases, run by .ci/checks/slow.sh", () => {
  test("a model that kills every worker fails alone, and a retry redoes only it", async () => {
    const folder = barsFolder(24);
    const fleet = await testFleet(folder);
    let cured = false;
    const stored = new Set<string>();
    const fault: Fault = ({ what, kill }) => {
      if (cured && /^PUT .*\.vtu/.test(what)) stored.add(what);
      return !cured && /^PUT .*bar-07/.test(what) ? kill() : undefined;
    };
    await Promise.all([faultyWorker(fleet, fault, ...SHORT_LEASE), faultyWorker(fleet, fault, ...SHORT_LEASE)]);
    const { status, stdout } = await fleet.run("submit", "study.yaml", "--out", "fetched");
    const rows = readSummary(join(folder, "fetched")).models;
    expect(status).toBe(1);
    expect(rows[7].error).toMatch(/^shapes\/bar-07.xml: this model ended its worker in each of \d attempts/);
    expect(withoutTimes(rows.toSpliced(7, 1))).toEqual(withoutTimes((await runStudyIn(folder)).rows.toSpliced(7, 1)));

    cured = true;
    expect((await fleet.run("retry", stdout.split("\n")[0], "--out", "fetched")).status).toBe(0);
    expect([...stored]).toEqual([expect.stringContaining("bar-07")]);
    await expectSameAsLocal(folder);
  });

  test("a coordinator that always dies fails the run with a cause, and a row for every model", async () => {
    const fleet = await testFleet(barsFolder(3));
    await faultyWorker(fleet, ({ what, kill }) => (what.includes("/plans/") ? kill() : undefined), ...SHORT_LEASE);
    const { status, stdout } = await fleet.run("submit", "study.yaml", "--wait", "--json");
    expect(status).toBe(1);
    const cause = expect.stringContaining("not solved, because the coordinator ended its worker");
    expect(JSON.parse(stdout).models.map((row) => row.error)).toEqual([cause, cause, cause]);
  });

  test("an outage that outlasts a message's receives is not charged to its model", async () => {
    const folder = barsFolder(1);
    const fleet = await testFleet(folder);
    let returned = false;
    const fault: Fault = ({ what, input }) => {
      returned ||= what === "SendMessageBatch" && input.Entries[0].MessageBody.includes('"returns":1');
      return !returned && /^PUT .*\/results\//.test(what) ? SLOW_DOWN : undefined;
    };
    await faultyWorker(fleet, fault, ...SHORT_LEASE, "--patience", "1");
    expect((await fleet.run("submit", "study.yaml", "--out", "fetched")).status).toBe(0);
    expect(returned).toBe(true);
    await expectSameAsLocal(folder);
  });

  test("a worker is killed mid-solve; the next keeps its lease through the long solve, and drains", async () => {
    const folder = barsFolder(1, LONG_SOLVE);
    const fleet = await testFleet(folder);
    let [coordinated, renewals] = [false, 0];
    const fault: Fault = async ({ what, kill }) => {
      coordinated ||= what === "DeleteMessage";
      // However fast the machine, the message stays in hand until the drain.
      if (/^PUT .*\/rows\//.test(what)) await until(() => worker.log().includes("draining"));
      return coordinated && what === "ChangeMessageVisibility" && ++renewals === 1 ? kill() : undefined;
    };
    const worker = await faultyWorker(fleet, fault, "--lease", "4");
    const id = await fleet.submit();
    await until(() => renewals > 1);
    const rival = fleet.worker();
    await until(() => rival.output.stderr.includes("taking messages"));
    // Three renewals make a lease.
    const enough = renewals + 4;
    await until(() => renewals >= enough);
    worker.lives[1].child.kill("SIGTERM");
    expect(await worker.lives[1].finished).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/draining.*solved 1/s),
    });
    expect((await fleet.run("fetch", id, "--wait", "--out", "fetched")).status).toBe(0);
    expect(rival.output.stderr).not.toContain("solved");
    await expectSameAsLocal(folder);
  });

  test("a cancel ends a solve that is under way", async () => {
    const folder = barsFolder(1, { ...LONG_SOLVE, discretization: { degree: 6, refine: 4 } });
    const fleet = await testFleet(folder);
    const worker = await faultyWorker(fleet, () => undefined);
    const id = await fleet.submit();
    await until(async () => (await fleet.store.list(`runs/${id}/1/attempts/chunk-0/`)).length > 0);
    await fleet.run("cancel", id);
    await until(() => worker.log().includes("the run was stopped"));
    // Its one thread would be busy for minutes more.
    writeFileSync(join(folder, "study.yaml"), JSON.stringify(rodStudy()));
    expect((await fleet.run("submit", "study.yaml", "--wait")).status).toBe(0);
  });

  test("a waiting client says so when no worker is taking messages", async () => {
    const fleet = await testFleet(barsFolder(1));
    const client = fleet.start(["submit", "study.yaml", "--wait"]);
    await until(() => client.output.stderr.includes("warning: no worker is taking messages"));
    expect((await fleet.run("status", client.output.stdout.trim())).stdout).toContain("no worker is taking messages");
    fleet.worker();
    expect((await client.finished).status).toBe(0);
  });
});
