import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCommand, scratchFolder } from "../support/command.ts";

// The tutorial's test runs the studies.
test("init writes a study that names its schema, and never overwrites", async () => {
  const folder = scratchFolder();
  expect((await runCommand(folder, "init")).status).toBe(0);
  const [, schema] = readFileSync(join(folder, "study.yaml"), "utf8").match(/\$schema=(.*)/);
  expect(existsSync(join(folder, schema))).toBe(true);
  expect(await runCommand(folder, "init")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/is there already/),
  });
});
