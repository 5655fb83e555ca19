import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { ballStep } from "../../../support/meshes.ts";

const processes = () =>
  execFileSync("ps", ["-A", "-o", "pid=,ppid=,stat="], { encoding: "utf8" })
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => !state.startsWith("Z"));

test.skipIf(!existsSync("/bin/ps"))("a busy reader ends when its parent is killed", async () => {
  const script = `
    import { triangulateCad } from "./dist/core/formats/solids/cad-pool.js";
    const request = { format: "STEP", bytes: Buffer.from(process.argv[1]), deflection: 0.1, angle: 1 };
    await triangulateCad(request);
    triangulateCad({ ...request, deflection: 1e-7, angle: 1e-3 });
    setTimeout(console.log, 200, "busy");`;
  const parent = spawn(process.execPath, ["--input-type=module", "-e", script, ballStep]);
  onTestFinished(() => void parent.kill("SIGKILL"));
  await once(parent.stdout, "data");
  const readers = processes()
    .filter(([, ppid]) => Number(ppid) === parent.pid)
    .map(([pid]) => pid);
  expect(readers).toHaveLength(1);
  parent.kill("SIGKILL");
  await vi.waitFor(() => expect(processes().map(([pid]) => pid)).not.toContain(readers[0]), {
    timeout: 20_000,
    interval: 100,
  });
});
