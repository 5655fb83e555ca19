import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { buildKernels } from "./build-kernels.ts";

/** What the solver's threads run: the kernels, and one script, which starts far sooner than its modules would. */
export async function buildEngine(folder: string): Promise<void> {
  mkdirSync(folder, { recursive: true });
  buildKernels(folder);
  await build({
    entryPoints: ["core/pool/thread.ts"],
    outfile: join(folder, "thread.cjs"),
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node20",
    logOverride: { "empty-import-meta": "silent" },
  });
}
