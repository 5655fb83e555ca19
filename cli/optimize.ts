import type { Command } from "commander";
import { MAX_THREADS, wholeNumber } from "./arguments.ts";
import { ExitStatus } from "./exit-status.ts";
import { interruption } from "./interruption.ts";
import { reportLine } from "./report-line.ts";

interface OptimizeFlags {
  out: string;
  threads?: number;
  restart?: boolean;
  json?: boolean;
}

async function optimize(study: string, { json, ...flags }: OptimizeFlags): Promise<void> {
  const { optimizeStudy } = await import("../runner/optimize-study.ts");
  const signal = interruption();
  const done = await optimizeStudy(study, { ...flags, signal, onNote: console.error });
  if (!done) console.error("Interrupted. Run the same command to resume.");
  else if (json) process.stdout.write(done.history);
  else process.stdout.write(`${done.outcome}\nThe best shape is ${done.bestFile}\n${reportLine(flags.out)}`);
  process.exitCode = signal.reason ?? ExitStatus.solved;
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
    .action(optimize);
}
