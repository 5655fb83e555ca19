import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { readModel } from "../../core/formats/splines/read-model.ts";
import { inspectModel } from "../../core/geometry/topology/inspection.ts";
import { barFiles } from "../core/fitting/pool/samples.ts";
import { ell, obj } from "../core/formats/surfaces/samples.ts";
import { runCommand, scratchFolder, startCommand } from "../support/command.ts";

const FIT = ["fit", "--template", "bar.mesh", "--out", "out", "--degree", "2", "--elements", "2"];
const bar = barFiles();

test("fits a folder, with anchors on one member, and bad surfaces stop no other", async () => {
  const { points, quads } = ell();
  const folder = scratchFolder({
    "bar.mesh": bar["bar.mesh"],
    "scans/bar.obj": bar["bar.obj"],
    "scans/Bar.Anchors.CSV": bar["bar.anchors.csv"],
    "scans/large.obj": barFiles(10)["bar.obj"],
    "scans/lone.obj": obj(points, quads),
    "scans/open.obj": obj(points, quads.slice(1)),
    "scans/open.anchors.csv": bar["bar.anchors.csv"],
  });
  const { status, stdout, stderr } = await runCommand(folder, ...FIT, "--json", "scans", "absent.stl");
  expect(status).toBe(1);
  expect(JSON.parse(stdout).models).toMatchObject([
    { name: "bar", status: "ok", files: ["bar.xml"] },
    { name: "large", status: "ok", rmsDistance: expect.closeTo(0, 3), minScaledJacobian: expect.closeTo(1, 1) },
    { status: "failed", error: expect.stringMatching(/^scans\/lone.obj: it has no anchors: lone.anchors.csv/) },
    { status: "failed", error: expect.stringMatching(/^scans\/open.obj: the surface is open/) },
    { status: "failed", error: expect.stringMatching(/^absent.stl: the file cannot be read/) },
  ]);
  expect(stderr).toContain("the surface is open");
  expect(readdirSync(join(folder, "out")).sort()).toEqual(["bar.xml", "large.xml"]);
  const [small, large] = ["bar", "large"].map((name) =>
    inspectModel(() => readModel(readFileSync(join(folder, `out/${name}.xml`)))),
  );
  expect(small.volume / 2).toBeCloseTo(1, 2);
  expect(large.volume / 2000).toBeCloseTo(1, 2);
  expect(large.topology.family).toBe(small.topology.family);
});

test("writes files for ParaView, and leaves no older volume beside a failure", async () => {
  const folder = scratchFolder(bar);
  const { status, stdout } = await runCommand(folder, ...FIT, "--vtu", "bar.*");
  expect(status).toBe(0);
  expect(stdout).toMatch(/^bar +ok +0\.\d+%.*Fitted 1 of 1 /ms);
  expect(readdirSync(join(folder, "out")).sort()).toEqual(["bar.partition.vtu", "bar.volume.vtu", "bar.xml"]);
  writeFileSync(join(folder, "bar.anchors.csv"), "1,0,0,0");
  expect((await runCommand(folder, ...FIT, "bar.obj")).status).toBe(1);
  expect(readdirSync(join(folder, "out"))).toEqual([]);
});

test.each([
  ["a bad template", ["--template", "bar.obj", "bar.obj"], /bar.obj: this is not a template/],
  ["no surface", ["*.stl"], /no surface was found at \*.stl/],
  ["a bad degree", ["--degree", "0", "bar.obj"], /whole number from 1/],
  ["an input among the outputs", ["--out", ".", "bar.xml"], /would overwrite the input bar.xml/],
])("nothing starts with %s", async (_, words, message) => {
  const folder = scratchFolder({ ...bar, "bar.xml": bar["bar.obj"] });
  const { status, stderr } = await runCommand(folder, ...FIT, ...words);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(existsSync(join(folder, "out"))).toBe(false);
});

test.skipIf(process.platform === "win32")(
  "an interrupt keeps the finished volumes (Windows has no signals)",
  async () => {
    const copies = Array.from({ length: 200 }, (_, index) => [`copy-${index}.obj`, barFiles(2 + index)["bar.obj"]]);
    const folder = scratchFolder({ ...bar, ...Object.fromEntries(copies) });
    const { child, finished } = startCommand(folder, ...FIT, "--json", "--threads", "1", ".");
    await vi.waitUntil(() => existsSync(join(folder, "out/copy-0.xml")), { timeout: 20_000, interval: 10 });
    child.kill("SIGINT");
    const { status, stdout } = await finished;
    const { complete, models } = JSON.parse(stdout);
    expect([status, complete]).toEqual([130, false]);
    expect(readdirSync(join(folder, "out")).sort()).toEqual(models.flatMap((row) => row.files).sort());
  },
);
