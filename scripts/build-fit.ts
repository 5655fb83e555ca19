import { join } from "node:path";
import { bundleThread } from "./build-engine.ts";

/** The script that the fitting threads run. */
export const buildFit = (folder: string): Promise<void> =>
  bundleThread("core/fitting/pool/thread.ts", join(folder, "fit-thread.cjs"));
