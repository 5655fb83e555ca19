import * as z from "zod";
import type { Queue } from "./queue.ts";
import { type RoundId, RUN_ID } from "./run/layout.ts";
import { FORMAT_VERSION } from "./run/records.ts";

const count = z.int().min(0);

const taskSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("coordinate") }),
  z.object({ kind: z.literal("chunk"), chunk: count }),
  /** One model of a chunk that was split. */
  z.object({ kind: z.literal("single"), chunk: count, position: count }),
  z.object({ kind: z.literal("aggregate") }),
]);

const messageSchema = z.object({
  /** Any is taken here. The manifest has the same, and a mismatch there fails the run, which would else wait. */
  formatVersion: count,
  run: z.string().regex(RUN_ID),
  round: count,
  /** How often it has come back from the dead-letter queue. */
  returns: count,
  task: taskSchema,
});

export type Task = z.output<typeof taskSchema>;
export type Message = z.output<typeof messageSchema>;

export function parseMessage(body: string): Message | undefined {
  try {
    return messageSchema.parse(JSON.parse(body));
  } catch {
    return undefined;
  }
}

export function sendTasks(queue: Pick<Queue, "send">, id: RoundId, tasks: Task[], returns = 0): Promise<void> {
  return queue.send(tasks.map((task) => JSON.stringify({ formatVersion: FORMAT_VERSION, ...id, returns, task })));
}
