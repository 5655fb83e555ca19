import { LRUCache } from "lru-cache";
import workerpool from "workerpool";
import { InputError } from "../../base/errors.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { instantiateKernels } from "../kernels/kernels.ts";
import type { Job, Outcome } from "./job.ts";
import { abortTeam, Team, TeamAborted } from "./team.ts";

/** Every thread of a team runs it, and the first one's output counts. */
export type TeamTask = (team: Team, input: never, common: never) => unknown;

/** Makes this thread run the named tasks for a `TeamPool`. */
export function serve(tasks: Record<string, TeamTask>): void {
  // Tables are kept by the identity of common data, so a thread goes on using the first copy that it was sent.
  const kept = new LRUCache<number, object>({ max: 8 });
  const machines = new Map<number, { kernels: Kernels; memory: WebAssembly.Memory }>();

  function run({ kind, input, common, module, memory, memoryNumber, seat }: Job): Outcome {
    const data = common && (kept.get(common.number) ?? common.data);
    if (common) kept.set(common.number, data);
    const machine = machines.get(memoryNumber) ?? { kernels: instantiateKernels(module, memory), memory };
    machines.set(memoryNumber, machine);
    let team: Team | undefined;
    try {
      team = new Team(machine.kernels, machine.memory, seat);
      const output = tasks[kind](team, input as never, data as never);
      return seat.rank === 0 ? { output } : {};
    } catch (error) {
      if (error instanceof TeamAborted) return {};
      abortTeam(seat.control);
      const { message, stack } = error as Error;
      return { failure: { message, stack, input: error instanceof InputError, task: team?.task ?? 0 } };
    }
  }

  workerpool.worker({ run });
}
