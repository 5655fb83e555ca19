import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/command.ts";
import { testFleet } from "../support/fleet.ts";
import { archive, expectKept, expectSummariesKept, jsonOf } from "./released.ts";

const files = archive("bucket");
const runs = jsonOf(files["runs.json"]);

/** A fleet whose bucket holds what the release left there. Its folder is empty, so the bucket alone must do. */
async function releasedFleet() {
  const folder = scratchFolder();
  const fleet = await testFleet(folder);
  for (const [name, bytes] of Object.entries(files)) {
    if (name.startsWith("objects/")) await fleet.store.put(name.slice("objects/".length), bytes);
  }
  const output = async (status: number, ...args: string[]) => {
    const outcome = await fleet.run(...args);
    expect(outcome.status, outcome.stderr).toBe(status);
    return outcome.stdout;
  };
  return { folder, fleet, output };
}

test("a released finished run is listed, shown, fetched and retried", async () => {
  const { folder, fleet, output } = await releasedFleet();
  const id = runs.finished;
  const [list, status] = await Promise.all([
    output(0, "list", "--json"),
    fleet.status(id),
    output(1, "fetch", id, "--out", "fetched"),
  ]);
  expect(JSON.parse(list)).toMatchObject([
    { run: runs.submitted, state: "running", solved: 0, total: 3 },
    { run: runs.unfinished, state: "running", solved: 1, total: 3 },
    { run: id, state: "finished", solved: 2, failed: 1 },
  ]);
  // Prices may change.
  const { estimatedDollars, ...released } = jsonOf(files["released/finished/status.json"]);
  expectKept(status, released, "status");
  expect(status.estimatedDollars).toBeTypeOf("number");
  expectSummariesKept(join(folder, "fetched"), files, `objects/runs/${id}/1`);
  const solution = files[`objects/runs/${id}/results/0-bar-1-1.solution.xml`];
  expect(readFileSync(join(folder, "fetched/bar-1-1.solution.xml")).equals(solution)).toBe(true);

  // The failed case has a negative conductivity, so it fails again, and the others keep their rows and files.
  const worker = fleet.worker();
  await output(1, "retry", id, "--out", "retried");
  expect(await fleet.store.has(`runs/${id}/2/end.json`)).toBe(true);
  expectSummariesKept(join(folder, "retried"), files, "released/finished");
  expect(jsonOf(readFileSync(join(folder, "retried/summary.json"))).models[1].error).toMatch(/conductivity/);
  expect(worker.output.stderr).not.toMatch(/built plans/);
});

test("a worker finishes the runs that the release left unfinished", async () => {
  const { folder, fleet, output } = await releasedFleet();
  await fleet.queue.send(jsonOf(files["messages.json"]));
  fleet.worker();
  await Promise.all(
    ["unfinished", "submitted"].map(async (name) => {
      await output(0, "fetch", runs[name], "--wait", "--out", name);
      expectSummariesKept(join(folder, name), files, `released/${name}`);
    }),
  );
});
