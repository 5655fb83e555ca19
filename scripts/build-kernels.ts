import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";

/** In a process of its own, since the compiler loads many times slower under the TypeScript loader. */
async function compile(entry: string, outFile: string, features: string): Promise<void> {
  await promisify(execFile)(process.execPath, [
    // The compiler is WebAssembly itself, and is done long before optimizing it would pay.
    "--liftoff-only",
    ...["--enable-source-maps", "node_modules/assemblyscript/bin/asc.js", entry],
    ...["--outFile", outFile, "--enable", features, "--runtime", "stub", "--use", "abort="],
    ...["--importMemory", "--noExportMemory", "--sharedMemory", "--initialMemory", "1", "--maximumMemory", "65535"],
    ...["-O3", "--converge", "--noAssert", "--disableWarning", "112"],
  ]);
}

const CACHE = "node_modules/.cache/isofleet-kernels";

/** Compiling is most of a build, so it is repeated only when the source, the compiler or this script changes. */
async function compileOnce(entry: string, outFile: string, features: string): Promise<void> {
  const folders = new Set([dirname(entry), "core/numerics/kernels/assembly"]);
  const sources = [...folders].flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  const hash = createHash("sha256").update(entry + features);
  for (const file of [...sources, "scripts/build-kernels.ts", "node_modules/assemblyscript/package.json"])
    hash.update(readFileSync(file));
  const kept = join(CACHE, `${hash.digest("hex")}.wasm`);
  if (!existsSync(kept)) {
    mkdirSync(CACHE, { recursive: true });
    const partial = join(CACHE, `${process.pid}-${features.length}.wasm`);
    await compile(entry, partial, features);
    renameSync(partial, kept);
  }
  copyFileSync(kept, outFile);
}

/** Writes a build for plain SIMD and one with fused multiply-add, and returns their paths. */
export async function compileBothWays(entry: string, stem: string): Promise<string[]> {
  const [plain, fused] = [`${stem}.wasm`, `${stem}-fused.wasm`];
  await Promise.all([
    compileOnce(entry, plain, "simd,threads"),
    compileOnce(entry, fused, "simd,threads,relaxed-simd"),
  ]);
  return [plain, fused];
}
