import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { decodePlan, encodePlan } from "../../../shared-cache/plan-file.ts";
import { readSummary, SLOW } from "../../support/command.ts";
import { type Fault, faultyWorker, isStorage, SLOW_DOWN, THROTTLED } from "../../support/faults.ts";
import { barsFolder, expectSameAsLocal, testFleet, until, withoutTimes } from "../../support/fleet.ts";
import { rodStudy } from "../../support/studies.ts";

/** Only where a worker dies: on a busy machine a short lease can lapse, and work is then done twice. */
const SHORT_LEASE = ["--lease", "3"];

/** One plan serves the whole run, where accuracy control has a second for the mesh that it chose. */
const FIXED_MESH = { discretization: { refine: 1 } };

const isResult = (what: string) => /^PUT .*\/results\//.test(what);

/** Runs 16 bars, two to a chunk, on one worker that meets `fault`. */
async function survives(fault: Fault, ...flags: string[]) {
  const folder = barsFolder(16, FIXED_MESH);
  const fleet = await testFleet(folder);
  const worker = await faultyWorker(fleet, fault, ...flags);
  expect((await fleet.run("submit", "study.yaml", "--out", "fetched")).status).toBe(0);
  await expectSameAsLocal(folder);
  return worker;
}

describe.skipIf(!SLOW)("faults among worker processes, run by .ci/checks/slow.sh", () => {
  test("a worker is killed between two results, and again before it can see that a run is full", async () => {
    let [results, lists] = [0, 0];
    const chunks = new Set<string>();
    const worker = await survives(
      ({ what, kill }) => {
        if (/^PUT .*\/rows\/1\//.test(what)) chunks.add(what);
        if (isResult(what) && ++results === 6) return kill();
        if (chunks.size === 8 && what.includes("list-type") && ++lists === 1) return kill();
      },
      ...SHORT_LEASE,
    );
    expect(worker.deaths()).toBe(2);
  });

  test("the coordinator is killed in the middle of the fan-out", async () => {
    let sends = 0;
    const worker = await survives(
      async ({ what, input, forward, kill }) => {
        if (what !== "SendMessageBatch" || sends++ > 0) return;
        await forward({ ...input, Entries: input.Entries.slice(0, 3) });
        return kill();
      },
      ...SHORT_LEASE,
    );
    expect(worker.deaths()).toBe(1);
    expect(worker.log().match(/built plans/g)).toHaveLength(1);
  });

  test("every message is delivered twice, at once and again late", async () => {
    const folder = barsFolder(16);
    const fleet = await testFleet(folder);
    const id = await fleet.submit();
    const first = await fleet.queue.receive(60, 5);
    const bodies = [first?.body as string];
    await fleet.queue.delete(first as never);
    await fleet.queue.send([...bodies, ...bodies]);
    const twice: Fault = async ({ what, input, forward }) => {
      if (what !== "SendMessageBatch") return undefined;
      bodies.push(...input.Entries.map((entry) => entry.MessageBody));
      await forward();
    };
    await Promise.all([faultyWorker(fleet, twice), faultyWorker(fleet, twice)]);
    await fleet.run("status", id, "--wait");
    await fleet.queue.send([...new Set(bodies)].reverse());
    await until(async () => Object.values(await fleet.queue.depth()).join() === "0,0");
    expect((await fleet.run("fetch", id, "--out", "fetched")).status).toBe(0);
    await expectSameAsLocal(folder);
  });

  test("storage and the queue throttle every third request, and storage is down for a while", async () => {
    let [requests, results, downUntil] = [0, 0, 0];
    const worker = await survives((request) => {
      if (isResult(request.what) && ++results === 5) downUntil = Date.now() + 2500;
      if (isStorage(request) && Date.now() < downUntil) return "hang up";
      if (++requests % 3 === 0) return isStorage(request) ? SLOW_DOWN : THROTTLED;
    });
    expect(results).toBeGreaterThan(32);
    expect(worker.log()).not.toContain("come again");
  });

  test("a batch of messages fails in part, under a status that says success", async () => {
    const sent: string[] = [];
    let refused = 0;
    await survives(async ({ what, input, forward }) => {
      if (what !== "SendMessageBatch") return undefined;
      const taken = input.Entries.slice(0, 3);
      const Failed = input.Entries.slice(3).map(({ Id }) => ({ Id, Code: "InternalError", SenderFault: false }));
      sent.push(...taken.map((entry) => entry.MessageBody).filter((body) => body.includes("chunk")));
      refused += Failed.length;
      const answer = await forward({ ...input, Entries: taken });
      return { status: 200, body: JSON.stringify({ ...JSON.parse(answer.body.toString()), Failed }) };
    });
    expect([refused, sent.length, new Set(sent).size]).toEqual([7, 8, 8]);
  });

  test("workers solve with the stored plan, a later run finds it, and a damaged one is rebuilt", async () => {
    const folder = barsFolder(4, FIXED_MESH);
    const fleet = await testFleet(folder);
    const runOnNewWorker = async () => {
      const worker = fleet.worker();
      await fleet.run("submit", "study.yaml", "--out", "fetched");
      worker.child.kill("SIGTERM");
      return (await worker.finished).stderr.match(/\w+(?= plans\/)/g);
    };
    expect(await runOnNewWorker()).toEqual(["built"]);
    const [key] = await fleet.store.list("plans/");
    const sound = (await fleet.store.get(key)) as Uint8Array;

    // A figure that only the stored plan holds can reach the rows in no other way.
    const plan = decodePlan(sound, key.split(/[/-]/)[1]);
    await fleet.store.put(key, encodePlan({ ...plan, boundaryFaces: 777 } as never));
    expect(await runOnNewWorker()).toEqual(["downloaded"]);
    expect(readSummary(join(folder, "fetched")).models.map((row) => row.boundaryFaces)).toEqual([777, 777, 777, 777]);

    await fleet.store.put(key, sound.with(sound.length >> 1, ~sound[sound.length >> 1]));
    expect(await runOnNewWorker()).toEqual(["rebuilt"]);
    expect(Buffer.from(sound).equals((await fleet.store.get(key)) as Uint8Array)).toBe(true);
    await expectSameAsLocal(folder);
  });

  test("two runs share workers and inputs, among malformed messages", async () => {
    const folder = barsFolder(10);
    writeFileSync(join(folder, "other.yaml"), JSON.stringify(rodStudy({ discretization: { refine: 1 } })));
    const fleet = await testFleet(folder);
    const [id, other] = await Promise.all([fleet.submit(), fleet.submit("other.yaml")]);
    const message = { formatVersion: 1, run: id, round: 1, returns: 0, task: { kind: "chunk", chunk: 0 } };
    const changes = [
      { run: "../plans" },
      { round: 9 },
      { task: { kind: "chunk", chunk: 99 } },
      { task: { kind: "x" } },
    ];
    const malformed = ["not JSON", "null", ...changes.map((change) => JSON.stringify({ ...message, ...change }))];
    await fleet.queue.send([...malformed, JSON.stringify({ ...message, task: { kind: "aggregate" } })]);
    fleet.worker();
    fleet.worker();
    await fleet.run("fetch", id, "--wait", "--out", "fetched");
    await expectSameAsLocal(folder);
    const outcomes = [
      fleet.run("fetch", other, "--wait", "--json"),
      fleet.run("run", "other.yaml", "-o", "o", "--json"),
    ];
    const [remote, local] = (await Promise.all(outcomes)).map(({ stdout }) => withoutTimes(JSON.parse(stdout).models));
    expect(remote).toEqual(local);
    expect(await fleet.store.list("inputs/")).toHaveLength(1);
    expect(await fleet.store.list("rejected/")).toHaveLength(malformed.length);
    expect(await fleet.deadLetters.depth()).toEqual({ waiting: 0, taken: 0 });
  });

  test("a cancelled run spends no more, and a retry solves only the rest", async () => {
    const folder = barsFolder(16, FIXED_MESH);
    const fleet = await testFleet(folder);
    const id = await fleet.submit();
    const solved: string[] = [];
    let [chunks, held] = [0, true];
    await faultyWorker(fleet, async ({ what }) => {
      if (what === "ReceiveMessage") while (held && chunks >= 2) await setTimeout(20);
      if (/^PUT .*\/rows\//.test(what)) chunks++;
      if (isResult(what) && what.includes(".vtu")) solved.push(what);
      return undefined;
    });
    await until(async () => chunks >= 2 && (await fleet.queue.depth()).taken === 0);
    const before = solved.length;
    expect(await fleet.status(id)).toMatchObject({ state: "running", solved: before, failed: 0, total: 16 });
    expect((await fleet.run("status", id)).stdout).toMatch(
      /\d+\/16 models done, 0 failed, [\d.]+ a second, about .* left/,
    );
    expect(await fleet.run("retry", id)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("cancel it first"),
    });
    expect((await fleet.run("cancel", id)).stdout).toContain(`cancelled\n16/16 models done, ${16 - before} failed`);
    held = false;
    await until(async () => Object.values(await fleet.queue.depth()).join() === "0,0");
    expect(solved).toHaveLength(before);
    expect((await fleet.run("fetch", id, "--out", "fetched")).stderr).toContain(
      "not solved, because the run was cancelled",
    );

    expect((await fleet.run("retry", id, "--out", "fetched")).status).toBe(0);
    expect(solved).toHaveLength(16);
    await expectSameAsLocal(folder);
  });
});
