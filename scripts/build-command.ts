import { chmodSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

/** What bundled CommonJS packages expect to find. */
export const COMMONJS_GLOBALS = [
  'import { createRequire as requireFrom } from "node:module";',
  "const require = requireFrom(import.meta.url), __dirname = import.meta.dirname;",
].join("\n");

/** The command starts a third sooner from a few scripts than from its modules. Each command's work is still its own. */
export async function buildCommand(folder: string): Promise<void> {
  await build({
    entryPoints: ["cli/main.ts"],
    outdir: folder,
    bundle: true,
    splitting: true,
    platform: "node",
    format: "esm",
    target: "node20",
    // Large, or with files of their own to find.
    external: ["@aws*", "@smithy/*", "fauxqs", "msgpackr", "workerpool"],
    banner: { js: COMMONJS_GLOBALS },
  });
  chmodSync(join(folder, "main.js"), 0o755);
}
