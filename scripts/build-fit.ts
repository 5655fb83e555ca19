import { join } from "node:path";
import { buildCad } from "./build-cad.ts";
import { bundleThread } from "./build-engine.ts";

/** What turns the user's surfaces into shapes to solve: the scripts of the fitting threads and of the CAD reader. */
export async function buildFit(folder: string): Promise<void> {
  await Promise.all([bundleThread("core/fitting/pool/thread.ts", join(folder, "fit-thread.cjs")), buildCad(folder)]);
}
