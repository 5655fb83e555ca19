import { totalmem } from "node:os";
import { printable } from "../../core/base/printable.ts";
import { type FleetFlags, findFleet } from "../../functions/client/address.ts";
import { reach } from "../../functions/client/fleet.ts";
import { consume } from "../../functions/consumer.ts";
import { Dispatcher } from "../../functions/dispatcher.ts";
import { connect } from "../../functions/services.ts";
import { interruption } from "../interruption.ts";

interface WorkerFlags extends FleetFlags {
  lease: number;
  patience: number;
  threads?: number;
}

export const machineMemoryMb = (): number =>
  Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20);

const log = (line: string): void => console.error(`${new Date().toISOString()} ${printable(line)}`);

export async function worker({ lease, patience, threads, ...flags }: WorkerFlags): Promise<void> {
  const drain = interruption();
  // Started by `isofleet local`, it must not outlive that.
  process.on("disconnect", () => process.exit()).channel?.unref();
  const fleet = await reach(await findFleet(flags));
  // Without a dead-letter queue, a model that kills its worker would never become a row.
  await fleet.services.deadLetters.depth();

  const services = connect(fleet, patience);
  const dispatcher = new Dispatcher(services, { threads, memoryMb: flags.workerMemory ?? machineMemoryMb(), log });
  drain.addEventListener("abort", () => log("draining: finishing the messages in hand"));
  log(`taking messages from ${fleet.queue}`);
  await consume(services, dispatcher, { leaseSeconds: lease, drain, log }).finally(() => dispatcher.close());
}
