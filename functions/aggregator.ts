import { InputError } from "../core/base/errors.ts";
import { failedRow, type Row } from "../core/study/cases/row.ts";
import { REPORT_HTML } from "../report/input.ts";
import { SUMMARY_CSV, SUMMARY_JSON, summarize, summaryCsv, summaryJson } from "../report/summary.ts";
import { RECORD, resultKey } from "./run/layout.ts";
import { type Batch, type End, needObject, readRecord, type Stop, writeRecord } from "./run/records.ts";
import type { Round } from "./run/round.ts";
import { gather } from "./run/tally.ts";
import { type Meter, totalUsage } from "./usage.ts";

/** The rows of earlier rounds, under those of this one. What a stopped round never reached has failed. */
async function allRows(round: Round, batch: Batch, stop?: Stop): Promise<Row[]> {
  const rows = round.id.round > 1 ? await round.neighbour(-1).rows() : [];
  if (stop) {
    for (const { index, spec, error } of await round.entries()) {
      rows[index] = failedRow(spec, new InputError(error ?? `not solved, because ${stop.cause}`));
    }
  }
  for (const [index, row] of batch.rows) rows[index] = row;
  return rows;
}

async function writeReport(round: Round, meter: Meter, title: string, rows: Row[]): Promise<void> {
  const { makeReport } = await import("../report/report.ts");
  const readFile = (name: string): Promise<Uint8Array> => {
    const index = rows.findIndex((row) => row.status === "ok" && row.files.includes(name));
    return needObject(round.store, resultKey(round.id.run, index, name));
  };
  const { outage } = meter;
  const page = await makeReport({ title, rows, readFile });
  // The report does without a file that it cannot read, but an outage is no reason to.
  if (meter.outage !== outage) throw meter.outage;
  await round.store.put(round.key(REPORT_HTML), page);
}

/** Writes the summary of a round that is full or stopped, and then ends it. Nothing where it is neither. */
export async function aggregate(round: Round, meter: Meter): Promise<End | undefined> {
  const ended = await round.ended();
  if (ended) return ended;
  const manifest = await round.manifest();
  const batch = await gather(round);
  const full = batch.rows.length === manifest.models;
  const stop = full ? undefined : await round.stopped();
  if (!full && !stop) return undefined;

  const summary = summarize(await allRows(round, batch, stop), manifest.total);
  await round.store.put(round.key(SUMMARY_JSON), summaryJson(summary));
  await round.store.put(round.key(SUMMARY_CSV), summaryCsv(summary));
  if (manifest.study.output.report) await writeReport(round, meter, manifest.title, summary.models);

  const coordinator = await readRecord<Pick<Batch, "usage">>(round.store, round.key(RECORD.fannedOut));
  const usage = totalUsage([manifest.usage, batch.usage, meter.take(), ...(coordinator ? [coordinator.usage] : [])]);
  const solved = summary.models.filter((row) => row.status === "ok").length;
  const failed = manifest.total - solved;
  const end: End = { state: "finished", ...stop, ended: new Date().toISOString(), solved, failed, usage };
  await writeRecord(round.store, round.key(RECORD.end), end);
  return end;
}
