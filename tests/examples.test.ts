import { execFileSync } from "node:child_process";
import { beforeAll, expect, test } from "vitest";
import { runCommand, scratchFolder } from "./support/command.ts";

beforeAll(() => void execFileSync(process.execPath, ["--import", "tsx", "examples/generate.ts"]));

async function solve(example: string) {
  const { stdout } = await runCommand(".", "run", `examples/${example}/study.yaml`, "--out", scratchFolder(), "--json");
  return JSON.parse(stdout).models;
}

test("the hollow sphere has the reference error", async () => {
  const [row] = await solve("hollow-sphere");
  expect(row.volume / ((Math.PI / 6) * (11 ** 3 - 9 ** 3))).toBeCloseTo(1, 6);
  expect(row.relativeL2Error / 8.24e-3).toBeCloseTo(1, 1);
});

test("every figure lies between the temperatures of the air and the plate", async () => {
  const rows = await solve("family");
  expect(new Set(rows.map((row) => row.meanTemperature)).size).toBe(8);
  for (const row of rows) {
    expect(row.minTemperature).toBeGreaterThan(20);
    expect(row.maxTemperature).toBeCloseTo(80, 1);
  }
});
