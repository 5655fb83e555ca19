import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";

/** In a process of its own, since the compiler loads many times slower under the TypeScript loader. */
async function compile(outFile: string, features: string): Promise<void> {
  await promisify(execFile)(process.execPath, [
    // The compiler is WebAssembly itself, and is done long before optimizing it would pay.
    "--liftoff-only",
    ...["--enable-source-maps", "node_modules/assemblyscript/bin/asc.js", "core/kernels/assembly/index.ts"],
    ...["--outFile", outFile, "--enable", features, "--runtime", "stub", "--use", "abort="],
    ...["--importMemory", "--noExportMemory", "--sharedMemory", "--initialMemory", "1", "--maximumMemory", "65535"],
    ...["-O3", "--converge", "--noAssert", "--disableWarning", "112"],
  ]);
}

export async function buildKernels(folder: string): Promise<void> {
  await Promise.all([
    compile(join(folder, "kernels.wasm"), "simd,threads"),
    compile(join(folder, "kernels-fused.wasm"), "simd,threads,relaxed-simd"),
  ]);
}
