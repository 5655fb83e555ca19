import type { Row } from "../../core/study/cases/row.ts";
import { sendTasks } from "../../functions/messages.ts";
import { createRound } from "../../functions/run/begin.ts";
import type { Batch } from "../../functions/run/records.ts";
import { Round } from "../../functions/run/round.ts";
import { chunkPlace, climb, storeBatch } from "../../functions/run/tally.ts";
import type { Services } from "../../functions/services.ts";
import { Meter, NO_USAGE } from "../../functions/usage.ts";

/** With other names and numbers, as in a real run, where rows share little. */
function varied(row: Row, index: number): Row {
  const vary = (_: string, value: unknown): unknown =>
    typeof value === "number" && !Number.isInteger(value) ? value * (1 + Math.sin(index) / 7) : value;
  return { ...JSON.parse(JSON.stringify(row), vary), name: `${row.name}-${index}`, file: `${index}/${row.file}` };
}

/** Starts a run that lacks only its summary, of `total` rows like the first of the run `sample`. Gives its id. */
export async function startAtAggregation(services: Services, sample: string, total: number): Promise<string> {
  const { store, queue } = services;
  const first = new Round(store, { run: sample, round: 1 });
  const [manifest, [entry], [row]] = await Promise.all([first.manifest(), first.entries(), first.rows()]);
  const round = new Round(store, { run: sample.replace(/^\d{4}/, "2000"), round: 1 });
  const entries = Array.from({ length: total }, (_, index) => ({ ...entry, index }));
  const chunks = await createRound(round, new Meter(services), { ...manifest, total }, entries);
  for (let chunk = 0; chunk < chunks; chunk++) {
    const rows: Batch["rows"] = (await round.chunk(chunk)).map(({ index }) => [index, varied(row, index)]);
    await storeBatch(round, chunkPlace(chunk), { rows, usage: NO_USAGE });
    if (chunk % 100 === 99 || chunk === chunks - 1) await climb(round, chunkPlace(chunk));
  }
  await sendTasks(queue, round.id, [{ kind: "aggregate" }]);
  return round.id.run;
}
