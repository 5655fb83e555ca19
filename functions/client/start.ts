import { randomBytes } from "node:crypto";
import { InputError } from "../../core/base/errors.ts";
import type { OpenStudy } from "../../runner/open-study.ts";
import { sha256 } from "../../shared-cache/plan-file.ts";
import { sendTasks } from "../messages.ts";
import { inParallel } from "../parallel.ts";
import { chunksOf } from "../run/chunks.ts";
import { unfittedIn } from "../run/inputs.ts";
import { inputKey, RUN_INDEX } from "../run/layout.ts";
import type { End, Entry, Manifest } from "../run/records.ts";
import { Round } from "../run/round.ts";
import { totalUsage, type Usage } from "../usage.ts";
import type { Fleet } from "./fleet.ts";
import { type Survey, survey } from "./survey.ts";

type RunFacts = Pick<Manifest, "title" | "study" | "total" | "founders">;

function newRunId(): string {
  const time = new Date().toISOString().replace(/[-:]|\..*/g, "");
  return `${time.replace("T", "-")}-${randomBytes(3).toString("hex")}`;
}

async function upload({ meter: { store } }: Fleet, inputs: Survey["inputs"]): Promise<void> {
  await inParallel([...inputs], async ([hash, read]) => {
    if (await store.has(inputKey(hash))) return;
    const bytes = await read();
    if (sha256(bytes) !== hash) throw new InputError("a file changed while the study was submitted. Submit it again");
    await store.put(inputKey(hash), bytes);
  });
}

async function start(
  { meter }: Fleet,
  round: Round,
  facts: RunFacts,
  entries: Entry[],
  before: Usage[],
): Promise<Round> {
  const chunks = chunksOf(facts.study, entries, await unfittedIn(meter.store, entries));
  const usage = totalUsage([...before, meter.take()]);
  const submitted = new Date().toISOString();
  await round.create({ ...facts, submitted, models: entries.length, chunks: chunks.length, usage }, chunks);
  await meter.store.put(RUN_INDEX + round.id.run, "");
  await sendTasks(meter.queue, round.id, [{ kind: "coordinate" }]);
  return round;
}

/** Checks a study, uploads it and enqueues its coordinator. From then on the run needs no client. */
export async function startRun(fleet: Fleet, open: OpenStudy): Promise<Round> {
  const { entries, founders, inputs } = await survey(open, fleet.workerMemoryMb, fleet.meter.store);
  await upload(fleet, inputs);
  const round = new Round(fleet.meter.store, { run: newRunId(), round: 1 });
  return start(fleet, round, { title: open.title, study: open.study, total: entries.length, founders }, entries, []);
}

/** Starts the next round, with the models that failed in `last`. */
export async function startRetry(fleet: Fleet, last: Round, end: End): Promise<Round> {
  const [manifest, rows, entries] = await Promise.all([last.manifest(), last.rows(), last.entries()]);
  const failed = entries.filter(({ index }) => rows[index].status === "failed");
  return start(fleet, last.neighbour(1), manifest, failed, [end.usage]);
}
