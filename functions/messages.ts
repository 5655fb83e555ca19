import * as z from "zod";
import type { Queue } from "./queue.ts";
import { type RoundId, RUN_ID } from "./run/layout.ts";
import { FORMAT_VERSION } from "./run/records.ts";

const count = z.int().min(0);

const taskSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("coordinate") }),
  z.object({ kind: z.literal("train"), sweep: count }),
  /** A full solve that a trainer offers to other workers. `lesson` is its place in the syllabus. */
  z.object({ kind: z.literal("lesson"), sweep: count, lesson: count, level: z.number() }),
  z.object({ kind: z.literal("chunk"), chunk: count }),
  /** One model of a chunk that was split. */
  z.object({ kind: z.literal("single"), chunk: count, position: count }),
  z.object({ kind: z.literal("aggregate") }),
]);

/** What every version keeps, so that a worker can fail a run that is too new for it, which would else wait. */
const addressSchema = z.object({
  formatVersion: count,
  run: z.string().regex(RUN_ID),
  round: count,
});

const messageSchema = addressSchema.extend({
  /** How often it has come back from the dead-letter queue. */
  returns: count,
  task: taskSchema,
});

export type Task = z.output<typeof taskSchema>;
export type SolveTask = Extract<Task, { chunk: number }>;
export type LessonTask = Extract<Task, { kind: "lesson" }>;
export type Message = z.output<typeof messageSchema>;
export type Address = z.output<typeof addressSchema>;

function parseWith<T>(schema: z.ZodType<T>, body: string): T | undefined {
  try {
    return schema.parse(JSON.parse(body));
  } catch {
    return undefined;
  }
}

export const parseAddress = (body: string): Address | undefined => parseWith(addressSchema, body);
export const parseMessage = (body: string): Message | undefined => parseWith(messageSchema, body);

export function sendTasks(queue: Pick<Queue, "send">, id: RoundId, tasks: Task[], returns = 0): Promise<void> {
  return queue.send(tasks.map((task) => JSON.stringify({ formatVersion: FORMAT_VERSION, ...id, returns, task })));
}
