import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync } from "node:fs";
import { build } from "esbuild";
import { buildKernels } from "./build-kernels.ts";

mkdirSync("dist/engine", { recursive: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });
chmodSync("dist/cli/main.js", 0o755);
await buildKernels("dist/engine");
// One file a thread starts in a third of the time that its modules take to load one by one.
await build({
  entryPoints: ["core/pool/thread.ts"],
  outfile: "dist/engine/thread.cjs",
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20",
  logOverride: { "empty-import-meta": "silent" },
});
