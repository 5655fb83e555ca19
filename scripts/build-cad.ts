import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { bundleThread } from "./build-engine.ts";

/** The script of the processes that read CAD files, and the library that unites shells. Each loads only when used. */
export async function buildCad(folder: string): Promise<void> {
  await bundleThread("core/formats/solids/cad-process.ts", join(folder, "cad-process.cjs"));
  await build({
    entryPoints: ["node_modules/manifold-3d/manifold.js"],
    outfile: join(folder, "manifold.mjs"),
    platform: "node",
    format: "esm",
    target: "node20",
  });
  copyFileSync("node_modules/manifold-3d/manifold.wasm", join(folder, "manifold.wasm"));
  copyFileSync("node_modules/manifold-3d/LICENSE", join(folder, "manifold-licence.txt"));
}
