import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { zipSync } from "fflate";
import { BUNDLE_FILE, BUNDLE_MODULE, DESCRIPTIONS, type StackKind, templateFile } from "../infra/names.ts";
import { COMMONJS_GLOBALS } from "./build-command.ts";

/** A fixed date gives equal code an equal hash, and Lambda needs files that anyone may read. */
const ZIP_ENTRY = { mtime: new Date(2020, 0, 1), os: 3, attrs: 0o100644 * 2 ** 16 };
/** The CAD reader goes in as the package that it is, less its sources and tests. */
const CAD_FILES = [
  "package.json",
  "dist/occt-import-js.js",
  "dist/occt-import-js.wasm",
  "dist/license.occt-import-js.txt",
  "dist/license.occt.txt",
].map((file) => `node_modules/occt-import-js/${file}`);

async function bundleHandlers(): Promise<Uint8Array> {
  const { outputFiles } = await build({
    entryPoints: ["functions/lambda.ts"],
    write: false,
    bundle: true,
    platform: "node",
    format: "esm",
    target: "node20",
    // Stack traces in the logs keep their names.
    minifyWhitespace: true,
    lineLimit: 200,
    // An optional native addon, built for this machine and not for Lambda's.
    external: ["msgpackr-extract"],
    banner: { js: COMMONJS_GLOBALS },
  });
  return outputFiles[0].contents;
}

/** Writes to `dist`/deploy what `deploy` sends: the templates, and the handlers with all of `dist`/engine. */
export async function buildLambda(dist: string): Promise<void> {
  const { name, version, imports } = JSON.parse(readFileSync("package.json", "utf8"));
  const files: Record<string, Uint8Array> = {
    [`${BUNDLE_MODULE}.mjs`]: await bundleHandlers(),
    "package.json": Buffer.from(JSON.stringify({ name, version, imports })),
  };
  for (const file of readdirSync(join(dist, "engine")).sort()) {
    files[`dist/engine/${file}`] = readFileSync(join(dist, "engine", file));
  }
  for (const file of CAD_FILES) files[file] = readFileSync(file);

  const folder = join(dist, "deploy");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, BUNDLE_FILE), zipSync(files, ZIP_ENTRY));
  for (const file of (Object.keys(DESCRIPTIONS) as StackKind[]).map(templateFile)) {
    copyFileSync(join("infra", file), join(folder, file));
  }
}
