import { LRUCache } from "lru-cache";
import { InputError } from "../core/base/errors.ts";
import { sha256 } from "../shared-cache/plan-file.ts";
import { type ObjectStore, ServiceError } from "../shared-cache/store.ts";
import { aggregate } from "./aggregator.ts";
import type { Context } from "./context.ts";
import { coordinate } from "./coordinator.ts";
import { failRound, handleDeadLetter } from "./dead-letters.ts";
import { type Message, parseMessage } from "./messages.ts";
import type { Delivery, Queue } from "./queue.ts";
import { attempt } from "./run/attempts.ts";
import { Round } from "./run/round.ts";
import { PREFIX } from "./settings.ts";
import { Meter } from "./usage.ts";
import { Workbench, type WorkbenchOptions } from "./workbench.ts";
import { entriesOf, work } from "./worker.ts";

const KEPT_ROUNDS = 4;

type Handler = (context: Context, message: Message) => Promise<void>;

/**
 * All that a Lambda function or a cluster worker does with a message. Where a method returns, the message may be
 * deleted; where it throws, the message must come again.
 */
export class Dispatcher {
  readonly #meter: Meter;
  readonly #options: WorkbenchOptions;
  readonly #rounds = new LRUCache<string, Round>({ max: KEPT_ROUNDS });
  #workbench: Workbench;
  #abandoned = false;
  #inHand = 0;

  constructor(services: { store: ObjectStore; queue: Pick<Queue, "send"> }, options: WorkbenchOptions) {
    this.#meter = new Meter(services, options.memoryMb);
    this.#workbench = new Workbench(this.#meter, options);
    this.#options = options;
  }

  work({ body, receives }: Delivery): Promise<void> {
    return this.#dispatch(body, async (context, { task }) => {
      const { round, meter, log } = context;
      if (task.kind === "aggregate") {
        return attempt(round, task, async () => log((await aggregate(round, meter))?.state ?? "not finished yet"));
      }
      if (await round.stopped()) return;
      return task.kind === "coordinate" ? coordinate(context) : work(context, task, receives);
    });
  }

  deadLetter({ body }: Delivery): Promise<void> {
    return this.#dispatch(body, async (context, message) => {
      if (!(await context.round.stopped())) await handleDeadLetter(context, message);
    });
  }

  close(): Promise<void> {
    return this.#workbench.close();
  }

  async #dispatch(body: string, handler: Handler): Promise<void> {
    this.#inHand++;
    try {
      await this.#handle(body, handler);
    } finally {
      if (--this.#inHand === 0 && this.#abandoned) await this.#replaceWorkbench();
    }
  }

  /** Only the end of its threads stops a solve, so this waits until no other message needs them. */
  #replaceWorkbench(): Promise<void> {
    const old = this.#workbench;
    this.#workbench = new Workbench(this.#meter, this.#options);
    this.#abandoned = false;
    return old.close();
  }

  #handle(body: string, handler: Handler): Promise<void> {
    return this.#meter.message(async () => {
      const message = parseMessage(body);
      if (!message) return this.#reject(body, "it is not one of isofleet's");
      const context = this.#contextOf(message);
      const { round } = context;
      const { task } = message;
      if (!(await round.exists())) return this.#reject(body, "its run is not in this bucket");
      try {
        if ("chunk" in task && (await entriesOf(round, task)).length === 0) {
          return await this.#reject(body, "its run has no such models");
        }
        await handler(context, message);
      } catch (error) {
        // Any other InputError is in the run's own records, and would come again.
        if (error instanceof ServiceError || !(error instanceof InputError)) throw error;
        if (!(await round.stopped())) await failRound(context, error.message);
      }
    });
  }

  #contextOf({ run, round: number }: Message): Context {
    const key = `${run}/${number}`;
    const round = this.#rounds.get(key) ?? new Round(this.#meter.store, { run, round: number });
    this.#rounds.set(key, round);
    return {
      round,
      meter: this.#meter,
      workbench: this.#workbench,
      abandon: () => {
        this.#abandoned = true;
      },
      log: (line) => this.#options.log(`run ${run}: ${line}`),
    };
  }

  async #reject(body: string, reason: string): Promise<void> {
    const key = PREFIX.rejected + sha256(body);
    await this.#meter.store.put(key, body);
    this.#options.log(`set a message aside as ${key}: ${reason}`);
  }
}
