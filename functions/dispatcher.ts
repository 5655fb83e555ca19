import { LRUCache } from "lru-cache";
import { InputError } from "../core/base/errors.ts";
import { sha256 } from "../core/base/sealed.ts";
import { ServiceError } from "../shared-cache/store.ts";
import { failRound, stopIfFutile } from "./brakes.ts";
import type { Context } from "./context.ts";
import { describeFailure } from "./lease.ts";
import { type Address, type Message, parseAddress, parseMessage } from "./messages.ts";
import { postNotice } from "./notice.ts";
import type { Delivery } from "./queue.ts";
import { Account } from "./run/ledger.ts";
import { FORMAT_VERSION } from "./run/records.ts";
import { Round } from "./run/round.ts";
import type { Services } from "./services.ts";
import { MAX_RECEIVE_COUNT, PREFIX } from "./settings.ts";
import { handleDeadLetter, handleWork } from "./tasks.ts";
import { Meter } from "./usage.ts";
import { type Times, Workbench, type WorkbenchOptions } from "./workbench.ts";
import { entriesOf } from "./worker.ts";

const KEPT_ROUNDS = 4;
/** An account may tag only 30 times a second. */
const NOTICE_PAUSE_MS = 20_000;

type Handler = (context: Context, message: Message) => Promise<void>;

const isLasting = (error: unknown): error is InputError =>
  error instanceof ServiceError ? error.lasting : error instanceof InputError;

const tooNew = (version: number): InputError =>
  new InputError(
    `the run is too new for its workers: it has format ${version}, and they read up to ${FORMAT_VERSION}. Update them, with isofleet deploy or a new image, and retry`,
  );

/**
 * All that a Lambda function or a cluster worker does with a message. Where a method returns, the message may be
 * deleted; where it throws, the message must come again.
 */
export class Dispatcher {
  readonly #services: Services;
  readonly #meter: Meter;
  readonly #options: WorkbenchOptions;
  readonly #rounds = new LRUCache<string, { round: Round; account: Account }>({ max: KEPT_ROUNDS });
  readonly #noticed = new LRUCache<string, true>({ max: KEPT_ROUNDS, ttl: NOTICE_PAUSE_MS });
  #workbench: Workbench;
  #abandoned = false;
  #inHand = 0;

  constructor(services: Services, options: WorkbenchOptions) {
    this.#services = services;
    this.#meter = new Meter(services, options.memoryMb);
    this.#options = options;
    this.#workbench = this.#newWorkbench();
  }

  work({ body, receives }: Delivery, times: Times = {}): Promise<void> {
    return this.#dispatch(body, (context, message) => handleWork({ ...context, times }, message, receives));
  }

  deadLetter({ body, receives }: Delivery): Promise<void> {
    return this.#dispatch(body, handleDeadLetter).catch((error) => {
      // No further queue takes it, so it would come again, at a cost, for two weeks. The notice has the cause.
      if (!isLasting(error) || receives <= 2 * MAX_RECEIVE_COUNT) throw error;
      this.#options.log(`dropped a dead letter: ${error.message}`);
    });
  }

  close(): Promise<void> {
    return this.#workbench.close();
  }

  async #dispatch(body: string, handler: Handler): Promise<void> {
    this.#inHand++;
    try {
      await this.#meter.message(() => this.#handle(body, handler));
    } finally {
      if (--this.#inHand === 0 && this.#abandoned) await this.#replaceWorkbench();
    }
  }

  #newWorkbench(): Workbench {
    return new Workbench(this.#meter, (bucket) => this.#services.store.sibling(bucket), this.#options);
  }

  /** Only the end of its threads stops a solve, so this waits until no other message needs them. */
  #replaceWorkbench(): Promise<void> {
    const old = this.#workbench;
    this.#workbench = this.#newWorkbench();
    this.#abandoned = false;
    return old.close();
  }

  async #handle(body: string, handler: Handler): Promise<void> {
    const address = parseAddress(body);
    if (!address) return this.#reject(body, "it is not one of isofleet's");
    const context = this.#contextOf(address);
    const { round } = context;
    try {
      if (!(await round.exists())) return await this.#reject(body, "its run is not in this bucket");
      if (address.formatVersion > FORMAT_VERSION) throw tooNew(address.formatVersion);
      const message = parseMessage(body);
      if (!message) return await this.#reject(body, "it is not one of isofleet's");
      await round.manifest();
      if ("chunk" in message.task && (await entriesOf(round, message.task)).length === 0) {
        return await this.#reject(body, "its run has no such models");
      }
      await handler(context, message);
    } catch (error) {
      if (!(await this.#stopFor(context, error).catch(() => false))) {
        await this.#giveNotice(round, error);
        throw error;
      }
    }
  }

  /** True where the round is stopped, because to try again would be of no use. */
  async #stopFor(context: Context, error: unknown): Promise<boolean> {
    if (!isLasting(error)) return context.post().then(() => stopIfFutile(context, describeFailure(error)));
    if (!(await context.round.stopped().catch(() => undefined))) await failRound(context, error.message);
    return true;
  }

  async #giveNotice({ id }: Round, error: unknown): Promise<void> {
    const [cause] = describeFailure(error).split("\n");
    const key = `${id.run}/${id.round}/${cause}`;
    if (this.#noticed.has(key)) return;
    this.#noticed.set(key, true);
    const notice = { ...id, cause, lasting: isLasting(error) };
    await postNotice(this.#services.queue, notice).catch((failure) => this.#options.log(describeFailure(failure)));
  }

  #contextOf({ run, round: number }: Address): Context {
    const key = `${run}/${number}`;
    const round = this.#rounds.get(key)?.round ?? new Round(this.#meter.store, { run, round: number });
    const account = this.#rounds.get(key)?.account ?? new Account(round);
    this.#rounds.set(key, { round, account });
    return {
      round,
      meter: this.#meter,
      workbench: this.#workbench,
      times: {},
      post: () => account.post(this.#meter.take()),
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
