import { resolve } from "node:path";
import type { Command } from "commander";
import type { SolverPool } from "../core/study/threads/solver-pool.ts";
import { MAX_THREADS, wholeNumber } from "./arguments.ts";
import { ExitStatus } from "./exit-status.ts";
import { interruption } from "./interruption.ts";
import { reportLine } from "./report-line.ts";

interface RunFlags {
  out: string;
  threads?: number;
  reuse: boolean;
  cache?: string;
  resume?: boolean;
  json?: boolean;
}

async function solveAndShow(pool: SolverPool, study: string, flags: RunFlags): Promise<number> {
  const { out, reuse, cache, resume, json } = flags;
  const [{ runOnPool }, { Progress }, { summaryJson }, { summaryTable }, { holdsFinishedRun, UNFINISHED }] =
    await Promise.all([
      import("../runner/run-study.ts"),
      import("./progress.ts"),
      import("../report/summary.ts"),
      import("../report/table.ts"),
      import("../runner/run-folder.ts"),
    ]);
  const signal = interruption();
  const progress = new Progress();
  const summary = await runOnPool(pool, study, {
    ...{ out, reuse, cache, resume, signal },
    onStart: (total) => progress.start(total),
    onRow: (row) => progress.add(row),
    onNote: (note) => progress.say("note", note),
  }).finally(() => progress.stop());

  const { models, complete } = summary;
  const aside = !complete && holdsFinishedRun(out);
  const where = models.length > 0 ? ` Results are in ${resolve(out, aside ? UNFINISHED : "")}` : "";
  const spared = aside ? `The earlier results in ${resolve(out)} are untouched. ` : "";
  const next = complete ? reportLine(out) : `${spared}Add --resume to go on.\n`;
  const outcome = `${complete ? "" : "Interrupted. "}${progress.counts()} in ${process.uptime().toFixed(1)} s.${where}`;
  const table = models.length > 0 ? `${summaryTable(models)}\n\n` : "";
  process.stdout.write(json ? summaryJson(summary) : `${table}${outcome}\n${next}`);
  if (!complete) return signal.reason;
  return models.every((row) => row.status === "ok") ? ExitStatus.solved : ExitStatus.modelsFailed;
}

async function run(study: string, flags: RunFlags): Promise<void> {
  // The threads start while the rest is loaded.
  const { SolverPool } = await import("../core/study/threads/solver-pool.ts");
  const pool = new SolverPool({ threads: flags.threads });
  try {
    process.exitCode = await solveAndShow(pool, study, flags);
  } finally {
    await pool.close();
  }
}

export function registerRun(program: Command): void {
  program
    .command("run")
    .description("solve a study on this machine")
    .argument("<study>", "a YAML or JSON file that names the models and the physics")
    .requiredOption("-o, --out <dir>", "the folder for the results")
    .option("--threads <n>", "how many threads solve (default: one a core)", wholeNumber(1, MAX_THREADS))
    .option("--resume", "keep the finished rows whose inputs are unchanged, and solve the rest")
    .option("--no-reuse", "build the plan again for every model")
    .option("--cache <dir>", "keep plans and fits here (default: fits only, in .isofleet-cache beside the study)")
    .option("--json", "print the summary as JSON")
    .addHelpText("after", "\nExample:\n  isofleet run study.yaml --out results")
    .action(run);
}
