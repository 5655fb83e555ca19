import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { compileBothWays } from "./build-kernels.ts";

/** A thread starts far sooner from one script than from its modules. */
export async function bundleThread(entry: string, outfile: string): Promise<void> {
  await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node20",
    logOverride: { "empty-import-meta": "silent" },
  });
}

/** What the solver's threads run. */
export async function buildEngine(folder: string): Promise<void> {
  mkdirSync(folder, { recursive: true });
  await Promise.all([
    compileBothWays("core/numerics/kernels/assembly/index.ts", join(folder, "kernels")),
    bundleThread("core/study/threads/thread.ts", join(folder, "thread.cjs")),
  ]);
}
