import { InputError } from "../core/base/errors.ts";
import { failedRow, type Row } from "../core/study/cases/row.ts";
import type { AnyMember } from "../core/study/family/member.ts";
import type { Members } from "../core/study/family/member-source.ts";
import type { Study } from "../core/study/schema/schema.ts";
import { REPORT_HTML } from "../report/input.ts";
import { SUMMARY_CSV, SUMMARY_JSON, summarize, summaryCsvPieces, summaryJsonPieces } from "../report/summary.ts";
import { serviceTime } from "../shared-cache/aws.ts";
import { ServiceError } from "../shared-cache/store.ts";
import { countLastDeaths } from "./attempts.ts";
import { createRound, enqueueRound } from "./run/begin.ts";
import { RECORD } from "./run/layout.ts";
import { readLedger } from "./run/ledger.ts";
import { type Batch, type End, type Founder, readRecord, type Stop, type Stray } from "./run/records.ts";
import { piecesOf, readResult } from "./run/results.ts";
import type { Round } from "./run/round.ts";
import { gather } from "./run/tally.ts";
import { type Meter, totalUsage, type Usage } from "./usage.ts";

type MembersOf = (study: Study, entries: Founder[]) => Members;

/** The rows of earlier rounds, under those of this one. What a stopped round never reached has failed. */
async function allRows(round: Round, batch: Batch, stop?: Stop): Promise<Row[]> {
  const rows = round.id.round > 1 ? await round.neighbour(-1).rows() : [];
  if (stop) {
    for (const { index, spec, error } of await round.entries()) {
      rows[index] = failedRow(spec, new InputError(error ?? `not solved, because ${stop.cause}`));
    }
  }
  const unreached = new Set(stop && batch.strays?.map(({ index }) => index));
  for (const [index, row] of batch.rows) if (!unreached.has(index)) rows[index] = row;
  return rows;
}

/** The one model on which the report draws the conditions. */
function membersFor(round: Round, membersOf: MembersOf): Pick<Members, "get"> {
  return {
    async get(file: string): Promise<AnyMember> {
      const { study, founders } = await round.manifest();
      const isIt = ({ spec }: Founder): boolean => spec.file === file;
      const first = round.neighbour(1 - round.id.round);
      const owner = founders.find(isIt) ?? (await first.chunk(0)).find(isIt) ?? (await first.entries()).find(isIt);
      return membersOf(study, owner ? [owner] : []).get(file);
    },
  };
}

async function writeReport(round: Round, rows: Row[], membersOf?: MembersOf): Promise<void> {
  const { title, study } = await round.manifest();
  const { makeReport } = await import("../report/report.ts");
  let outage: ServiceError | undefined;
  const readFile = (name: string): Promise<Uint8Array> => {
    const index = rows.findIndex((row) => row.status === "ok" && row.files.includes(name));
    return readResult(round, index, name).catch((error) => {
      if (error instanceof ServiceError) outage = error;
      throw error;
    });
  };
  const page = await makeReport({ title, rows, readFile, study, members: membersOf && membersFor(round, membersOf) });
  // The report does without a file that it cannot read, but an outage is no reason to.
  if (outage) throw outage;
  await round.store.put(round.key(REPORT_HTML), piecesOf(page));
}

/** Starts a round for the strays, in which the first of each family founds it, as in a local run. */
async function passOnStrays(round: Round, meter: Meter, strays: Stray[], usage: Usage): Promise<void> {
  const next = round.neighbour(1);
  if (!(await next.exists())) {
    const manifest = await round.manifest();
    const byIndex = new Map(strays.map((stray) => [stray.index, stray]));
    const own = (await round.entries()).filter(({ index }) => byIndex.has(index));
    const founders = new Map<string, Founder>();
    for (const entry of own) {
      const { family, seconds } = byIndex.get(entry.index) as Stray;
      entry.seconds = seconds;
      if (!founders.has(family)) founders.set(family, { family, spec: entry.spec, inputs: entry.inputs });
    }
    await createRound(next, meter, { ...manifest, usage, founders: [...manifest.founders, ...founders.values()] }, own);
  }
  await enqueueRound(next, meter);
}

/** Writes the summary of a round that is full or stopped, and then ends it. Nothing where it is neither. */
export async function aggregate(round: Round, meter: Meter, membersOf?: MembersOf): Promise<End | undefined> {
  const ended = await round.ended();
  if (ended) return ended;
  const manifest = await round.manifest();
  const batch = await gather(round);
  const { strays = [] } = batch;
  const full = batch.rows.length === manifest.models;
  const stop = full && strays.length === 0 ? undefined : await round.stopped();
  if (!full && !stop) return undefined;
  const goesOn = !stop && strays.length > 0;

  const rows = await allRows(round, batch, stop);
  const summary = { ...summarize(rows, manifest.total), complete: !stop && !goesOn };
  await round.store.put(round.key(SUMMARY_JSON), piecesOf(summaryJsonPieces(summary)));
  await round.store.put(round.key(SUMMARY_CSV), piecesOf(summaryCsvPieces(summary)));
  if (manifest.study.output.report && !goesOn) await writeReport(round, rows, membersOf);

  const coordinator = await readRecord<Pick<Batch, "usage">>(round.store, round.key(RECORD.fannedOut));
  if (stop?.lethal) await countLastDeaths(round);
  const ledger = await readLedger(round);
  const usage = totalUsage([manifest.usage, batch.usage, coordinator?.usage ?? {}, ledger.usage, meter.take()]);
  if (goesOn) await passOnStrays(round, meter, strays, usage);
  const solved = rows.filter((row) => row.status === "ok").length;
  const time = new Date(serviceTime()).toISOString();
  const end: End = {
    state: stop?.state ?? "finished",
    cause: stop?.cause,
    ended: time,
    solved,
    failed: rows.length - solved,
    usage,
  };
  await round.write(round.key(RECORD.end), end);
  return end;
}
