import { join } from "node:path";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

/** Inlines every call, so that the shapes of tiles and bands, which are constant arguments, fold away. */
const inlineEverything = {
  afterCompile(module: binaryen.Module): void {
    binaryen.setAlwaysInlineMaxSize(1_000_000);
    binaryen.setAllowInliningFunctionsWithLoops(true);
    module.runPasses(["inlining"]);
  },
};

async function compile(outFile: string, features: string): Promise<void> {
  const { error, stderr } = await asc.main(
    [
      "core/kernels/assembly/index.ts",
      ...["--outFile", outFile, "--enable", features, "--runtime", "stub", "--use", "abort="],
      ...["--importMemory", "--noExportMemory", "--sharedMemory", "--initialMemory", "1", "--maximumMemory", "65535"],
      ...["-O3", "--converge", "--noAssert"],
    ],
    { transforms: [inlineEverything] as never },
  );
  if (error) throw new Error(`${error.message}\n${stderr}`);
}

export async function buildKernels(folder: string): Promise<void> {
  await compile(join(folder, "kernels.wasm"), "simd,threads");
  await compile(join(folder, "kernels-fused.wasm"), "simd,threads,relaxed-simd");
}
