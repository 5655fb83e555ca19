/** The records by which a round trains its reduced models before its chunks go out. */
import type { Syllabus } from "../../core/analysis/reduced/syllabus.ts";
import { sha256 } from "../../core/base/sealed.ts";
import { mayReduce, syllabusesOf } from "../../core/study/reduced/sweeps.ts";
import { inParallel } from "../parallel.ts";
import { type Entry, needRecord, readRecord } from "./records.ts";
import type { Round } from "./round.ts";

/** The cases of one model. */
export interface SweepRecord {
  /** One of them. */
  entry: Entry;
  syllabus: Syllabus;
  /** How many sweeps the round has. */
  sweeps: number;
}

export interface Trained {
  sweep: number;
  /** Its key among the artifacts. Without one, the cases are solved in full. */
  model?: string;
}

const sweepKey = (round: Round, sweep: number): string => round.key(`sweeps/${sweep}.json`);
const trainedPrefix = (round: Round): string => round.key("trained/");
const trainedKey = (round: Round, file: string): string => `${trainedPrefix(round)}${sha256(file)}.json`;

/** Gives their number. A later round holds only some cases of a sweep, but learns from the same ones as the first. */
export async function storeSweeps(round: Round): Promise<number> {
  const { study } = await round.manifest();
  if (!mayReduce(study)) return 0;
  const entries = await round.entries();
  const all = round.id.round === 1 ? entries : await round.neighbour(1 - round.id.round).entries();
  const syllabuses = syllabusesOf(
    study,
    all.map(({ spec }) => spec),
  );
  const byFile = new Map(entries.filter(({ error }) => !error).map((entry) => [entry.spec.file, entry]));
  const sweeps = [...byFile].filter(([file]) => syllabuses.has(file));
  await inParallel([...sweeps.entries()], ([sweep, [file, entry]]) =>
    round.write(sweepKey(round, sweep), { entry, syllabus: syllabuses.get(file), sweeps: sweeps.length }),
  );
  return sweeps.length;
}

export const readSweep = (round: Round, sweep: number): Promise<SweepRecord> =>
  needRecord(round.store, sweepKey(round, sweep));

export const readTrained = (round: Round, file: string): Promise<Trained | undefined> =>
  readRecord(round.store, trainedKey(round, file));

export const storeTrained = (round: Round, file: string, trained: Trained): Promise<void> =>
  round.write(trainedKey(round, file), trained);

export const countTrained = async (round: Round): Promise<number> =>
  (await round.store.list(trainedPrefix(round))).length;
