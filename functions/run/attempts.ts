import { randomUUID } from "node:crypto";
import { ServiceError } from "../../shared-cache/store.ts";
import type { Task } from "../messages.ts";
import type { Round } from "./round.ts";

function prefixOf(round: Round, task: Task): string {
  return round.key(`attempts/${task.kind === "single" ? `${task.chunk}-${task.position}` : task.kind}/`);
}

/**
 * Leaves a mark that `work` really started. The queue's own count of receipts will not do: it also grows in an
 * outage, and when a neighbour kills the worker.
 */
export async function attempt(round: Round, task: Task, work: () => Promise<void>): Promise<void> {
  const key = prefixOf(round, task) + randomUUID();
  await round.store.put(key, "");
  try {
    await work();
  } catch (error) {
    if (error instanceof ServiceError) await round.store.delete(key);
    throw error;
  }
}

export async function countAttempts(round: Round, task: Task): Promise<number> {
  return (await round.store.list(prefixOf(round, task))).length;
}
