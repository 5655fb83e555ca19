import { expect, test } from "vitest";
import { FORMAT_VERSION } from "../../functions/run/records.ts";
import { MAX_RECEIVE_COUNT } from "../../functions/settings.ts";
import { costOf } from "../../functions/usage.ts";
import { DENIED, type Fault, isStorage, SLOW_DOWN } from "../support/faults.ts";
import { barsFolder } from "../support/fleet.ts";
import { rowsOf, steppedFleet } from "../support/stepped-fleet.ts";

const QUICK = { discretization: { refine: 0 }, output: { report: false } };
const isResult = (what: string) => /^PUT .*\/results\//.test(what);
const pictures = (requests: string[]) => requests.filter((what) => isResult(what) && what.includes(".vtu"));

test("a run whose models all kill their workers stops itself, and its cost counts every death", async () => {
  const fleet = await steppedFleet(barsFolder(8, QUICK));
  const worker = await fleet.worker({ fault: ({ what, kill }) => (isResult(what) ? kill() : undefined) });
  const round = await fleet.submit();
  await worker.drain();
  const status = await fleet.status(round);
  expect(status).toMatchObject({ state: "failed", failed: 8, cause: expect.stringMatching(/kept failing.*memory/) });
  // When the tenth is counted, each of the other seven messages may have had one more.
  expect(worker.deaths).toBeLessThanOrEqual(10 + 7);
  expect(status.usage?.lostAttempts).toBe(worker.deaths);
  expect(status.usage?.gbSeconds).toBeGreaterThan(worker.deaths * 10 * 2.9);
});

test("one lethal model costs three deaths and fails alone", async () => {
  const fleet = await steppedFleet(barsFolder(16, QUICK));
  const fault: Fault = ({ what, kill }) => (isResult(what) && what.includes("bar-05") ? kill() : undefined);
  const worker = await fleet.worker({ fault });
  const round = await fleet.submit();
  await worker.drain();
  expect(worker.deaths).toBe(3);
  expect(await fleet.status(round)).toMatchObject({ state: "finished", solved: 15, usage: { lostAttempts: 3 } });
  expect((await rowsOf(round))[5].error).toMatch(/ended its worker in each of 2 attempts/);
});

test("denied results end the run at the first model, with the permission that is missing", async () => {
  const fleet = await steppedFleet(barsFolder(8, QUICK));
  const worker = await fleet.worker({ fault: ({ what }) => (isResult(what) ? DENIED : undefined) });
  const round = await fleet.submit();
  await worker.drain();
  expect(pictures(worker.requests)).toHaveLength(1);
  const cause = expect.stringMatching(/was denied. Grant s3:PutObject on runs\//);
  expect(await fleet.status(round)).toMatchObject({ state: "failed", cause, usage: { lostAttempts: 1 } });
});

test("an outage of results that does not end stops the run too", async () => {
  const fleet = await steppedFleet(barsFolder(8, QUICK));
  const worker = await fleet.worker({ fault: ({ what }) => (isResult(what) ? SLOW_DOWN : undefined) });
  const round = await fleet.submit();
  await worker.drain();
  expect(pictures(worker.requests)).toHaveLength(10);
  const cause = expect.stringMatching(/after 10 lost attempts: the bucket .* cannot be reached/);
  expect(await fleet.status(round)).toMatchObject({ state: "failed", cause });
});

test.each([
  ["the whole bucket", isStorage, /s3:GetObject on runs\/ and s3:ListBucket/],
  ["every write", ({ what }) => what.startsWith("PUT"), /s3:PutObject on runs\//],
])("a worker that is denied %s still tells the client, which ends the run", async (_, isDenied, permission) => {
  const fleet = await steppedFleet(barsFolder(2, QUICK));
  const worker = await fleet.worker({ fault: (request) => (isDenied(request) ? DENIED : undefined) });
  const round = await fleet.submit();
  await worker.drain();
  expect(worker.tasks.length).toBeLessThanOrEqual(4 * MAX_RECEIVE_COUNT);
  expect(await fleet.status(round)).toMatchObject({ state: "failed", cause: expect.stringMatching(permission) });
  expect((await rowsOf(round)).map((row) => permission.test(row.error))).toEqual([true, true]);
});

test("a run stops at its budget, and a retry with a larger one does the rest", async () => {
  const fleet = await steppedFleet(barsFolder(8, QUICK));
  // With so little memory, time costs nothing beside the requests.
  const worker = await fleet.worker({ memoryMb: 128 });
  const round = await fleet.submit({ maxCost: 0.0002 });
  await worker.drain();
  const stopped = await fleet.status(round);
  expect(stopped).toMatchObject({ state: "failed", cause: expect.stringContaining("its budget of $0.0002") });
  expect(stopped.solved).toBeGreaterThan(0);
  expect(stopped.solved).toBeLessThan(8);
  expect(costOf(stopped.usage as never)).toBeGreaterThanOrEqual(0.0002);

  await fleet.retry(round, { maxCost: 1 });
  await worker.drain();
  expect(await fleet.status(round)).toMatchObject({ state: "finished", solved: 8 });
  expect(pictures(worker.requests)).toHaveLength(8);
});

test("receives that were lost to throttling are no deaths: chunks stay whole, and each is solved once", async () => {
  const fleet = await steppedFleet(barsFolder(16, QUICK));
  const worker = await fleet.worker();
  const round = await fleet.submit();
  await worker.step();
  // Lambda's poller takes a message and finds no function to run it. Those taken five times become dead letters.
  for (let lost = 0; lost < 8 * MAX_RECEIVE_COUNT - 3; lost++) {
    await fleet.queue.lease((await fleet.queue.receive(60, 0)) as never, 0);
  }
  await worker.drain();
  expect(worker.tasks).not.toContain("single");
  expect(worker.tasks.filter((kind) => kind === "chunk").length).toBeGreaterThan(8);
  expect(worker.tasks.length).toBeLessThanOrEqual(2 + 2 * 8);
  expect(pictures(worker.requests)).toHaveLength(16);
  expect(await fleet.status(round)).toMatchObject({ state: "finished", solved: 16, usage: { lostAttempts: 0 } });
});

test("a worker that meets a run too new for it says so", async () => {
  const fleet = await steppedFleet(barsFolder(1, QUICK));
  const round = await fleet.submit();
  const first = await fleet.queue.receive(60, 0);
  await fleet.queue.delete(first as never);
  const changes = { formatVersion: FORMAT_VERSION + 1, task: { kind: "unheard of" } };
  await fleet.queue.send([JSON.stringify({ ...JSON.parse(first?.body as string), ...changes })]);
  await (await fleet.worker()).drain();
  const cause = expect.stringMatching(/too new for its workers.*isofleet deploy/);
  expect(await fleet.status(round)).toMatchObject({ state: "failed", cause });
});
