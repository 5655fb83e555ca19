import { execFile } from "node:child_process";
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

/** Writes a build for plain SIMD and one with fused multiply-add, and returns their paths. */
export async function compileBothWays(entry: string, stem: string): Promise<string[]> {
  const [plain, fused] = [`${stem}.wasm`, `${stem}-fused.wasm`];
  await Promise.all([compile(entry, plain, "simd,threads"), compile(entry, fused, "simd,threads,relaxed-simd")]);
  return [plain, fused];
}
