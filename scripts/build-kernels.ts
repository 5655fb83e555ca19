import { join } from "node:path";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

async function compile(outFile: string, features: string): Promise<void> {
  const { error, stderr } = await asc.main([
    "core/kernels/assembly/index.ts",
    ...["--outFile", outFile, "--enable", features, "--runtime", "stub", "--use", "abort="],
    ...["--importMemory", "--noExportMemory", "--sharedMemory", "--initialMemory", "1", "--maximumMemory", "65535"],
    ...["-O3", "--converge", "--noAssert"],
  ]);
  if (error) throw new Error(`${error.message}\n${stderr}`);
}

export async function buildKernels(folder: string): Promise<void> {
  await compile(join(folder, "kernels.wasm"), "simd,threads");
  await compile(join(folder, "kernels-fused.wasm"), "simd,threads,relaxed-simd");
}
