import { resolve } from "node:path";
import { download } from "../../functions/client/download.ts";
import type { Fleet } from "../../functions/client/fleet.ts";
import type { End } from "../../functions/run/records.ts";
import type { Round } from "../../functions/run/round.ts";
import { summarize, summaryJson } from "../../report/summary.ts";
import { summaryTable } from "../../report/table.ts";
import { AtomicFolder } from "../../runner/atomic-folder.ts";
import { type OpenStudy, openStudy } from "../../runner/open-study.ts";
import { ExitStatus } from "../exit-status.ts";
import { Progress } from "../progress.ts";
import { usageText } from "./status-text.ts";
import { waitFor } from "./wait.ts";

export interface ResultFlags {
  wait?: boolean;
  out?: string;
  json?: boolean;
}

/** A folder that cannot take the results is found out before anything is spent. */
export async function openForFleet(study: string, out?: string): Promise<OpenStudy> {
  const open = openStudy(study, out);
  if (out !== undefined) await new AtomicFolder(out).close();
  return open;
}

/** Fetches an ended round where `out` is given, shows it as a local run is shown, and sets the exit status. */
export async function showOutcome(
  round: Round,
  end: End,
  { out, json }: ResultFlags,
  spared: string[] = [],
): Promise<void> {
  const rows = await round.rows();
  if (out !== undefined) await download(round, rows, out, spared);
  const messages = new Progress();
  for (const row of rows) {
    for (const warning of row.warnings) messages.say("warning", `${row.file}: ${warning}`);
    if (row.status === "failed") messages.say("failed", row.error);
  }
  console.error(usageText(end.usage));
  const counts = `Solved ${end.solved} of ${rows.length} ${rows.length === 1 ? "model" : "models"}`;
  const where = out === undefined ? "" : ` Results are in ${resolve(out)}`;
  const outcome = `${counts}${end.failed > 0 ? `, ${end.failed} failed` : ""}.${where}`;
  process.stdout.write(json ? summaryJson(summarize(rows, rows.length)) : `${summaryTable(rows)}\n\n${outcome}\n`);
  process.exitCode = end.failed > 0 ? ExitStatus.modelsFailed : ExitStatus.solved;
}

/** After a round is started: prints the run's id, and waits where that is asked for. */
export async function follow(fleet: Fleet, round: Round, flags: ResultFlags, spared?: string[]): Promise<void> {
  const { run } = round.id;
  if (!flags.wait && flags.out === undefined) {
    console.log(flags.json ? JSON.stringify({ run }) : run);
    return console.error(`Follow it with isofleet status ${run}, and get it with isofleet fetch ${run} --out DIR`);
  }
  // With --json, standard output holds the summary alone.
  (flags.json ? console.error : console.log)(run);
  await showOutcome(round, (await waitFor(fleet, round)) as End, flags, spared);
}
