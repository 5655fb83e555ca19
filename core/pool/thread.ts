import { LRUCache } from "lru-cache";
import workerpool from "workerpool";
import { InputError } from "../errors.ts";
import { instantiateKernels, type Kernels } from "../kernels/kernels.ts";
import { solveHeat } from "../physics/heat.ts";
import type { Plan } from "../plan/plan.ts";
import type { Job, Outcome } from "./job.ts";
import { abortTeam, Team, TeamAborted } from "./team.ts";

/** Tables are kept by the identity of a plan's axes, so a thread goes on using the first copy that it was sent. */
const plans = new LRUCache<number, Plan>({ max: 8 });
const machines = new Map<number, { kernels: Kernels; memory: WebAssembly.Memory }>();

function solve({ task, planNumber, module, memory, memoryNumber, storageBytes, seat }: Job): Outcome {
  const plan = plans.get(planNumber) ?? task.plan;
  plans.set(planNumber, plan);
  const machine = machines.get(memoryNumber) ?? { kernels: instantiateKernels(module, memory), memory };
  machines.set(memoryNumber, machine);
  let team: Team | undefined;
  try {
    team = new Team(machine.kernels, machine.memory, seat);
    const results = solveHeat(team, { ...task, plan }, storageBytes);
    return seat.rank === 0 ? { results } : {};
  } catch (error) {
    if (error instanceof TeamAborted) return {};
    abortTeam(seat.control);
    const { message, stack } = error as Error;
    return { failure: { message, stack, input: error instanceof InputError, task: team?.task ?? 0 } };
  }
}

workerpool.worker({ solve });
