import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { barsFolder, expectSameAsLocal, testFleet, until } from "../../support/fleet.ts";
import { barFile } from "../../support/studies.ts";

test("a submitted study ends with no client attached, and gives what a local run gives", async () => {
  const folder = barsFolder(
    20,
    { discretization: { refine: 0 } },
    { "shapes/a-unreadable.xml": "<xml>", "shapes/cubic.xml": barFile(2, 3) },
  );
  const fleet = await testFleet(folder);
  expect((await fleet.run("provision")).status).toBe(0);
  const id = await fleet.submit();
  const workers = [fleet.worker(), fleet.worker()];
  // The cubic bar is of a family that submit's sample does not reach, and gets a round of its own.
  await until(() => fleet.store.has(`runs/${id}/2/end.json`));

  const fetched = await fleet.run("fetch", id, "--out", "fetched");
  expect(fetched).toMatchObject({ status: 1, stdout: expect.stringContaining("Solved 21 of 22 models, 1 failed") });
  expect(fetched.stderr).toMatch(/GB-seconds.*requests.*\n.*Estimated cost on AWS: \$0\.\d+, at \$16\.67/);
  const rows = await expectSameAsLocal(folder);
  expect(rows[0]).toMatchObject({ name: "a-unreadable", status: "failed" });
  for (const name of ["summary.json", "summary.csv", "report.html"]) {
    const stored = (await fleet.store.get(`runs/${id}/2/${name}`)) as Uint8Array;
    expect(readFileSync(join(folder, "fetched", name)).equals(stored)).toBe(true);
  }

  // One plan for each family, built by a coordinator. Both workers may end the first round, and then both coordinate the second.
  expect(await fleet.store.list("plans/")).toHaveLength(2);
  const status = await fleet.status(id);
  expect(status).toMatchObject({ state: "finished", solved: 21, failed: 1 });
  expect([2, 3]).toContain(status.usage.plansBuilt);
  expect((await fleet.run("list")).stdout).toMatch(
    new RegExp(`^${id} +finished +21/22 solved, 1 failed +study.yaml\n$`),
  );

  for (const { child } of workers) child.kill("SIGTERM");
  const ends = await Promise.all(workers.map(({ finished }) => finished));
  expect(ends.map(({ status }) => status)).toEqual([0, 0]);
  expect(ends.flatMap(({ stderr }) => stderr.match(/built plans/g) ?? [])).toHaveLength(2);
  await until(async () => Object.values(await fleet.queue.depth()).join() === "0,0");
});
