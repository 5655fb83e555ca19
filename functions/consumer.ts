import { setTimeout } from "node:timers/promises";
import type { Dispatcher } from "./dispatcher.ts";
import { describeFailure, keepLease, type LeaseOptions } from "./lease.ts";
import { parseMessage } from "./messages.ts";
import type { Delivery, Queue } from "./queue.ts";

/** While one message's files are fetched or stored, the other keeps the threads busy. */
const MESSAGES_AT_ONCE = 2;
/** Short, because a drain waits for it: a poll that is broken off can still take a message and hide it for a lease. */
const POLL_SECONDS = 2;

interface ConsumerOptions extends LeaseOptions {
  /** Ends the polling. Messages in hand are finished. */
  drain: AbortSignal;
}

/** An attempt that counts against a task must not share its process with one that could be the real killer. */
function runsAlone({ body, receives }: Delivery): boolean {
  const kind = parseMessage(body)?.task.kind;
  return kind === "single" || (kind !== "chunk" && receives > 1);
}

/** Deletes the message only after `handle` has stored its results. */
async function hold(
  queue: Queue,
  delivery: Delivery,
  options: ConsumerOptions,
  handle: () => Promise<void>,
): Promise<void> {
  try {
    await keepLease(queue, delivery, options, handle);
    await queue.delete(delivery);
  } catch (error) {
    options.log(`a message will come again: ${describeFailure(error)}`);
  }
}

async function poll(
  queue: Queue,
  handle: (delivery: Delivery) => Promise<void>,
  options: ConsumerOptions,
): Promise<void> {
  const { leaseSeconds, drain, log } = options;
  const busy = new Set<Promise<void>>();
  while (!drain.aborted) {
    try {
      const delivery = await queue.receive(leaseSeconds, POLL_SECONDS);
      if (!delivery) continue;
      if (drain.aborted) {
        await queue.lease(delivery, 0);
        break;
      }
      const alone = runsAlone(delivery);
      const others = alone ? [...busy] : [];
      const held = hold(queue, delivery, options, () => Promise.all(others).then(() => handle(delivery)));
      const task: Promise<void> = held.then(() => void busy.delete(task));
      busy.add(task);
      while (busy.size >= (alone ? 1 : MESSAGES_AT_ONCE)) await Promise.race(busy);
    } catch (error) {
      log(describeFailure(error));
      await setTimeout(1000 * POLL_SECONDS);
    }
  }
  await Promise.all(busy);
}

/** The long-running worker: takes messages from both queues until it is told to drain. */
export async function consume(
  { queue, deadLetters }: { queue: Queue; deadLetters: Queue },
  dispatcher: Pick<Dispatcher, "work" | "deadLetter">,
  options: ConsumerOptions,
): Promise<void> {
  await Promise.all([
    poll(queue, (delivery) => dispatcher.work(delivery), options),
    poll(deadLetters, (delivery) => dispatcher.deadLetter(delivery), options),
  ]);
}
