import { resolve } from "node:path";
import picomatch from "picomatch";
import { InputError } from "../../core/base/errors.ts";
import { printable } from "../../core/base/printable.ts";
import type { Row } from "../../core/study/cases/row.ts";
import type { FleetFlags } from "../../functions/client/address.ts";
import { type DownloadOptions, download } from "../../functions/client/download.ts";
import type { Archive } from "../../functions/client/fleet.ts";
import type { End } from "../../functions/run/records.ts";
import type { Round } from "../../functions/run/round.ts";
import { ENV } from "../../functions/settings.ts";
import { summaryJson } from "../../report/summary.ts";
import { summaryTable } from "../../report/table.ts";
import { AtomicFolder } from "../../runner/atomic-folder.ts";
import { ExitStatus } from "../exit-status.ts";
import { interruption } from "../interruption.ts";
import { Progress } from "../progress.ts";
import { withTransfer } from "./progress-line.ts";
import { usageText } from "./status-text.ts";
import { waitFor } from "./wait.ts";

export interface ResultFlags extends FleetFlags {
  wait?: boolean;
  out?: string;
  json?: boolean;
  summaryOnly?: boolean;
  /** Names of rows, or patterns of them. */
  models?: string[];
}

/** A folder that cannot take the results is found out before anything is spent. */
export async function checkOut(out?: string): Promise<void> {
  if (out !== undefined) await new AtomicFolder(out).close();
}

function wantedBy({ summaryOnly, models }: ResultFlags, rows: Row[]): DownloadOptions["wants"] {
  if (!models) return () => !summaryOnly;
  const wanted = new Set<Row>();
  for (const pattern of models) {
    const matches = picomatch(pattern || "/", { dot: true });
    const named = rows.filter(({ name }) => name === pattern || matches(name));
    if (named.length === 0)
      throw new InputError(`--models: the run has no row "${pattern}". Its first is "${rows[0].name}"`);
    for (const row of named) wanted.add(row);
  }
  return (row) => wanted.has(row);
}

/** Fetches an ended round where `out` is given, shows it as a local run is shown, and sets the exit status. */
export async function showOutcome(
  round: Round,
  flags: ResultFlags,
  { spared, signal }: Pick<DownloadOptions, "spared" | "signal">,
): Promise<void> {
  const { out, json } = flags;
  const [summary, end] = [await round.summary(), (await round.ended()) as End];
  const rows = summary.models;
  if (out !== undefined) {
    const wants = wantedBy(flags, rows);
    await withTransfer("Fetched", (onTransfer) => download(round, summary, out, { spared, wants, signal, onTransfer }));
    if (signal?.aborted) {
      process.exitCode = signal.reason;
      return console.error(
        `Interrupted. To get the rest: isofleet fetch ${round.id.run} --out ${out}${addressOf(flags)}`,
      );
    }
  }
  const messages = new Progress();
  const unreached = end.cause && `not solved, because ${end.cause}`;
  for (const row of rows) {
    for (const warning of row.warnings) messages.say("warning", `${row.file}: ${warning}`);
    if (row.status === "failed" && !(unreached && row.error.endsWith(unreached))) messages.say("failed", row.error);
  }
  if (unreached) messages.say("stopped", `the remaining models are ${unreached}`);
  console.error(usageText(end.usage));
  const counts = `Solved ${end.solved} of ${rows.length} ${rows.length === 1 ? "model" : "models"}`;
  const where = out === undefined ? "" : ` Results are in ${resolve(out)}`;
  const outcome = `${counts}${end.failed > 0 ? `, ${end.failed} failed` : ""}.${where}`;
  process.stdout.write(json ? summaryJson(summary) : `${summaryTable(rows)}\n\n${outcome}\n`);
  process.exitCode = end.failed > 0 ? ExitStatus.modelsFailed : ExitStatus.solved;
}

/** The options that a further command needs to find the same fleet. */
function addressOf(flags: FleetFlags): string {
  const given = (["bucket", "queue", "stack"] as const).filter(
    (key) => flags[key] && flags[key] !== process.env[ENV[key]],
  );
  return given.map((key) => ` --${key} ${flags[key]}`).join("");
}

function nextSteps(run: string, flags: ResultFlags): string {
  const command = (name: string, more = ""): string => `isofleet ${name} ${run}${more}${addressOf(flags)}`;
  const lines = [
    `  Follow it:  ${command("status", " --wait")}`,
    `  Fetch it:   ${command("fetch", ` --wait --out ${flags.out ?? "DIR"}`)}`,
    `  Cancel it:  ${command("cancel")}`,
  ];
  return printable(lines.join("\n"));
}

/** Waits for a run's last round. An interrupt ends only the wait, and says so. */
export async function waitOrLeave(
  archive: Archive,
  round: Round,
  flags: ResultFlags,
  signal: AbortSignal,
): Promise<Round | undefined> {
  const leave = (): void => {
    console.error(`\nThe run goes on without this command.\n${nextSteps(round.id.run, flags)}`);
    process.exitCode = signal.reason;
  };
  // At once, since a look may be sitting out an outage.
  signal.addEventListener("abort", leave);
  const last = await waitFor(archive, round, signal).finally(() => signal.removeEventListener("abort", leave));
  return signal.aborted ? undefined : last;
}

/** After a round is started: prints the run's id, and waits where that is asked for. */
export async function follow(archive: Archive, round: Round, flags: ResultFlags, spared?: string[]): Promise<void> {
  const { run } = round.id;
  if (!flags.wait && flags.out === undefined) {
    console.log(flags.json ? JSON.stringify({ run }) : run);
    return console.error(nextSteps(run, flags));
  }
  const signal = interruption();
  // With --json, standard output holds the summary alone.
  (flags.json ? console.error : console.log)(run);
  const last = await waitOrLeave(archive, round, flags, signal);
  if (last) await showOutcome(last, flags, { spared, signal });
}
