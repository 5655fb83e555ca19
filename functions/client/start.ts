import { randomBytes } from "node:crypto";
import { InputError } from "../../core/base/errors.ts";
import { filesOfCase } from "../../core/study/cases/expand.ts";
import type { OpenStudy } from "../../runner/open-study.ts";
import { serviceTime } from "../../shared-cache/aws.ts";
import { createRound, enqueueRound } from "../run/begin.ts";
import { RUN_INDEX } from "../run/layout.ts";
import type { End, Entry, StoredSource } from "../run/records.ts";
import { Round } from "../run/round.ts";
import { costOf, NO_USAGE } from "../usage.ts";
import type { Guess } from "../worker-families.ts";
import { type Estimate, estimate } from "./estimate.ts";
import type { Fleet } from "./fleet.ts";
import { survey } from "./survey.ts";
import { type OnTransfer, upload } from "./upload.ts";

interface StartOptions {
  /** In dollars. */
  maxCost?: number;
  onTransfer?: OnTransfer;
}

function newRunId(): string {
  const time = new Date(serviceTime()).toISOString().replace(/[-:]|\..*/g, "");
  return `${time.replace("T", "-")}-${randomBytes(3).toString("hex")}`;
}

function meanOf(guesses: Guess[]): Guess {
  const mean = (key: keyof Guess): number => guesses.reduce((sum, guess) => sum + guess[key] / guesses.length, 0);
  return { seconds: mean("seconds"), resultBytes: mean("resultBytes") };
}

/** Checks a sample of a study, uploads it all and enqueues its coordinator. */
export async function startRun(
  { meter, workerMemoryMb: memoryMb }: Fleet,
  open: OpenStudy,
  { maxCost, onTransfer }: StartOptions = {},
): Promise<{ round: Round; expected: Estimate }> {
  const { title, study, cases } = open;
  const sample = await survey(open, memoryMb, meter.store);
  const names = new Set([...cases.flatMap(filesOfCase), ...sample.founders.values()]);
  const stored = await upload(open, [...names], meter.store, onTransfer);
  const each = meanOf([...sample.guesses.values()]);
  const entries = cases.map((spec, index): Entry => {
    const inputs = filesOfCase(spec).map((file) => stored.get(file));
    const unread = inputs.find((input) => input instanceof InputError);
    if (unread) return { index, spec, inputs: [], seconds: 0, error: unread.message };
    return { index, spec, inputs: inputs as StoredSource[], seconds: (sample.guesses.get(spec.file) ?? each).seconds };
  });
  const founders = [...sample.founders].map(([family, file]) => {
    const source = stored.get(file) as StoredSource | InputError;
    if (source instanceof InputError) throw new InputError(`${file}: ${source.message}`);
    return { family, spec: { file }, inputs: [source] };
  });
  const budget = maxCost === undefined ? undefined : { most: maxCost, before: 0 };
  const round = new Round(meter.store, { run: newRunId(), round: 1 });
  const facts = { title, study, total: entries.length, founders, memoryMb, budget, usage: NO_USAGE };
  const chunks = await createRound(round, meter, facts, entries);
  await meter.store.put(RUN_INDEX + round.id.run, "");
  await enqueueRound(round, meter);
  const files = 2 * Number(study.output.fields) + 4 * Number(study.output.matrix);
  return { round, expected: estimate({ models: entries.length, chunks, files, each, memoryMb }) };
}

/** Starts the next round, with the models that failed in `last`, the workers' present memory and a fresh budget. */
export async function startRetry(fleet: Fleet, last: Round, end: End, { maxCost }: StartOptions = {}): Promise<Round> {
  const [manifest, rows, entries] = await Promise.all([last.manifest(), last.rows(), entriesOfRun(last)]);
  const failed = entries.filter(({ index }) => rows[index].status === "failed").map(withRemedy);
  const most = maxCost ?? manifest.budget?.most;
  const budget = most === undefined ? undefined : { most, before: costOf(end.usage) };
  // Where many models are lethal, hardly a chunk would survive.
  const mostModels = (await last.stopped())?.lethal ? 1 : undefined;
  const round = last.neighbour(1);
  const facts = { ...manifest, memoryMb: fleet.workerMemoryMb, budget, usage: end.usage };
  await createRound(round, fleet.meter, facts, failed, mostModels);
  await enqueueRound(round, fleet.meter);
  return round;
}

/** A round of strays holds only those, so the first round is asked too. */
async function entriesOfRun(last: Round): Promise<Entry[]> {
  const entries = await last.neighbour(1 - last.id.round).entries();
  if (last.id.round > 1) for (const entry of await last.entries()) entries[entry.index] = entry;
  return entries;
}

const NEVER_UPLOADED = "It was never uploaded, so submit the study again";

function withRemedy(entry: Entry): Entry {
  const { error } = entry;
  return !error || error.endsWith(NEVER_UPLOADED)
    ? entry
    : { ...entry, error: `${error.replace(/\.$/, "")}. ${NEVER_UPLOADED}` };
}
