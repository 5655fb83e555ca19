import type { Command } from "commander";
import { MAX_THREADS, wholeNumber } from "./arguments.ts";

export interface OptimizeFlags {
  out: string;
  threads?: number;
  restart?: boolean;
  json?: boolean;
}

export function registerOptimize(program: Command): void {
  program
    .command("optimize")
    .description("improve one shape, as the study's `optimize` key says")
    .argument("<study>", "a YAML or JSON file")
    .requiredOption("-o, --out <dir>", "the folder for the results; a run that stopped there is resumed")
    .option("--threads <n>", "how many threads solve (default: one a core)", wholeNumber(1, MAX_THREADS))
    .option("--restart", "start again, whatever the folder holds")
    .option("--json", "print the history as JSON")
    .addHelpText("after", "\nExample:\n  isofleet optimize heat-sink.yaml --out best")
    .action(async (study: string, flags: OptimizeFlags) => {
      const { optimizeStudy } = await import("./local/optimize-study.ts");
      process.exitCode = await optimizeStudy(study, flags);
    });
}
