import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSummary, runCommand, scratchFolder } from "../support/command.ts";

test("init writes studies that run as they are, and never overwrites", async () => {
  const folder = scratchFolder();
  expect((await runCommand(folder, "init")).status).toBe(0);
  const [, schema] = readFileSync(join(folder, "study.yaml"), "utf8").match(/\$schema=(.*)/);
  expect(existsSync(join(folder, schema))).toBe(true);
  const solve = async (command, name) => {
    expect((await runCommand(folder, command, `${name}.yaml`, "--out", name)).status).toBe(0);
    return readSummary(join(folder, name)).models;
  };

  const family = await solve("run", "study");
  for (const [index, { faces }] of family.entries()) {
    expect(faces.base.heatFlow).toBeCloseTo(48, 8);
    expect(faces.base.meanTemperature).toBeLessThan(family[index - 1]?.faces.base.meanTemperature ?? Infinity);
  }
  expect(await solve("run", "sweep")).toHaveLength(36);
  const [start, best] = await solve("optimize", "optimize");
  expect(best.meanTemperature - 20).toBeLessThan(0.7 * (start.meanTemperature - 20));
  expect(best.volume / start.volume).toBeCloseTo(1, 6);

  expect(await runCommand(folder, "init")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/is there already/),
  });
});
