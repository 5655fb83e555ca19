import { execFileSync } from "node:child_process";
import { join } from "node:path";

/** In a process of its own, since the compiler loads many times slower under the TypeScript loader. */
function compile(outFile: string, features: string): void {
  const options = [
    ...["--outFile", outFile, "--enable", features, "--runtime", "stub", "--use", "abort="],
    ...["--importMemory", "--noExportMemory", "--sharedMemory", "--initialMemory", "1", "--maximumMemory", "65535"],
    ...["-O3", "--converge", "--noAssert", "--disableWarning", "112"],
  ];
  const compiler = "node_modules/assemblyscript/bin/asc.js";
  execFileSync(process.execPath, [compiler, "core/kernels/assembly/index.ts", ...options], { stdio: "inherit" });
}

export function buildKernels(folder: string): void {
  compile(join(folder, "kernels.wasm"), "simd,threads");
  compile(join(folder, "kernels-fused.wasm"), "simd,threads,relaxed-simd");
}
