import { resolve } from "node:path";
import type { Command } from "commander";
import { DEFAULT_FIT_DEGREE, MAX_FIT_DEGREE, MAX_FIT_ELEMENTS } from "../core/fitting/template/options.ts";
import type { FitFlags } from "../runner/fit-surfaces.ts";
import { MAX_THREADS, wholeNumber } from "./arguments.ts";
import { ExitStatus } from "./exit-status.ts";
import { interruption } from "./interruption.ts";

const FORMAT_VERSION = 1;

async function fit(entries: string[], flags: FitFlags & { json?: boolean }): Promise<void> {
  const [{ fitSurfaces }, { fitTable }, { Progress }] = await Promise.all([
    import("../runner/fit-surfaces.ts"),
    import("./fit-table.ts"),
    import("./progress.ts"),
  ]);
  const signal = interruption();
  const progress = new Progress();
  const models = await fitSurfaces(entries, flags, progress, signal).finally(() => progress.stop());
  const complete = !signal.aborted;
  const where = models.some((row) => row.status === "ok") ? ` Volumes are in ${resolve(flags.out)}` : "";
  const outcome = `${complete ? "" : "Interrupted. "}${progress.counts("Fitted")} in ${process.uptime().toFixed(1)} s.${where}`;
  if (flags.json) console.log(JSON.stringify({ formatVersion: FORMAT_VERSION, complete, models }, null, 2));
  else console.log(`${fitTable(models)}\n\n${outcome}`);
  if (!complete) process.exitCode = signal.reason;
  else if (models.some((row) => row.status === "failed")) process.exitCode = ExitStatus.modelsFailed;
}

export function registerFit(program: Command): void {
  program
    .command("fit")
    .description("turn surfaces into spline volumes of one topology")
    .argument("<surface...>", "OBJ, STL, PLY or OFF files with NAME.anchors.csv beside them, or folders or patterns")
    .requiredOption("-t, --template <file>", "the hexahedral blocks: Medit .mesh, .vtk or .vtu")
    .requiredOption("-o, --out <dir>", "the folder for the volumes")
    .option("--degree <p>", `of the splines (default: ${DEFAULT_FIT_DEGREE})`, wholeNumber(1, MAX_FIT_DEGREE))
    .option("--elements <n>", "along each edge of a block (default: by its length)", wholeNumber(1, MAX_FIT_ELEMENTS))
    .option("--vtu", "also write each partition and volume for ParaView")
    .option("--threads <n>", "how many surfaces are fitted at once (default: one a core)", wholeNumber(1, MAX_THREADS))
    .option("--json", "print the results as JSON")
    .addHelpText("after", "\nExample:\n  isofleet fit --template hand.mesh --out volumes scans/*.obj")
    .action(fit);
}
