import { join } from "node:path";
import { expect, test } from "vitest";
import { openWithRemote } from "../../../functions/client/remote-models.ts";
import { startRun } from "../../../functions/client/start.ts";
import { scratchFolder } from "../../support/command.ts";
import { barsFolder, until } from "../../support/fleet.ts";
import { rowsOf, steppedFleet } from "../../support/stepped-fleet.ts";
import { barFile, rodStudy } from "../../support/studies.ts";

const QUICK = { discretization: { refine: 0 }, output: { fields: false, report: false } };
const lengthsOf = (rows) => rows.map((row) => row.error ?? Math.round(row.volume));

test("many small models take under half a request each, and a bad one beyond the sample fails on a worker", async () => {
  const fleet = await steppedFleet(barsFolder(400, QUICK, { "shapes/z.xml": "<xml>" }));
  const round = await fleet.submit();
  const worker = await fleet.worker();
  await worker.drain();
  const { usage, solved } = await fleet.status(round);
  expect([solved, (await round.entries()).some(({ error }) => error)]).toEqual([400, false]);
  expect((await rowsOf(round))[400].error).toMatch(/^shapes\/z.xml: /);
  const own = (await round.manifest()).usage;
  const received = 2 * Number(usage?.messages);
  expect(own.storageReads + own.storageWrites + worker.requests.length + received).toBeLessThan(400 / 2);
});

test("models in S3 pass through the client only as a sample, and workers fetch them ahead", async () => {
  const fleet = await steppedFleet(scratchFolder());
  const bucket = fleet.env.ISOFLEET_BUCKET;
  const keys = Array.from({ length: 40 }, (_, n) => `models/a b/bar-${String(n).padStart(2, "0")}.XML`);
  for (const [n, key] of keys.entries()) await fleet.store.put(key, barFile(n + 1));
  await fleet.store.put("models/a b/notes.txt", "no model");
  const openOn = (models: string) =>
    openWithRemote(
      join(scratchFolder({ "s.yaml": rodStudy({ models, ...QUICK }) }), "s.yaml"),
      undefined,
      async () => fleet.store,
    );
  await expect(openOn(`s3://${bucket}/models/*.g2`)).rejects.toThrow(/matches no object/);

  const open = await openOn(`s3://${bucket}/models/**/*.xml`);
  const read: string[] = [];
  const { round } = await startRun(fleet.client(), {
    ...open,
    read: (file) => open.read(file).finally(() => read.push(file)),
  });
  expect([read.length, await fleet.store.list("inputs/")]).toEqual([12, []]);

  await fleet.store.delete(keys[39]);
  const worker = await fleet.worker({
    // The first of a chunk is held back until the last has been asked for.
    fault: async ({ what }) =>
      void (what.includes("bar-20") && (await until(() => worker.requests.some((each) => each.includes("bar-24"))))),
  });
  await worker.drain();
  const gone = expect.stringContaining("no longer in its bucket");
  expect(lengthsOf(await rowsOf(round))).toEqual([...keys.slice(1).map((_, n) => n + 1), gone]);
});
