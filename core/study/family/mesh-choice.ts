import { createHash } from "node:crypto";
import type { MeshChoice, Task } from "../../analysis/task.ts";
import { InputError } from "../../base/errors.ts";
import type { Parameters, Values } from "../sweep/parameters.ts";
import type { SolverPool } from "../threads/solver-pool.ts";

/** Raised whenever the same input would give another choice. */
const CHOICE_VERSION = 1;

/** Keeps what a run works out once, for other workers and later runs. */
export interface Artifacts {
  get(key: string): Promise<Uint8Array | undefined>;
  put(key: string, bytes: Uint8Array): Promise<unknown>;
}

/** The middle of each parameter's values: the case on which a family's mesh is chosen. */
export function centralParameters(declared: Record<string, Values> = {}, share = 0.5): Parameters {
  const middleOf = (values: Values): number =>
    typeof values === "number"
      ? values
      : Array.isArray(values)
        ? values.toSorted((a, b) => a - b)[Math.floor(share * values.length)]
        : (1 - share) * values.from + share * values.to;
  return Object.fromEntries(Object.entries(declared).map(([name, values]) => [name, middleOf(values)]));
}

function storedChoice(bytes: Uint8Array | undefined): MeshChoice | undefined {
  try {
    const { formatVersion, choice } = JSON.parse(new TextDecoder().decode(bytes));
    return formatVersion === CHOICE_VERSION ? choice : undefined;
  } catch {
    return undefined;
  }
}

/** Solves a task to its accuracy, for the mesh alone. Nothing where it cannot be solved: its own row will say why. */
export async function chooseMesh(
  pool: Pick<SolverPool, "solve">,
  task: Task,
  artifacts?: Artifacts,
): Promise<MeshChoice | undefined> {
  const { plan, model, pieces, problem, options } = task;
  const facts = JSON.stringify([CHOICE_VERSION, plan.fingerprint, model, pieces, problem, options]);
  const key = `${createHash("sha256").update(facts).digest("hex").slice(0, 32)}.mesh.json`;
  const stored = storedChoice(await artifacts?.get(key));
  if (stored) return stored;
  try {
    const [{ choice }] = await pool.solve(task, true);
    const text = JSON.stringify({ formatVersion: CHOICE_VERSION, choice });
    await artifacts?.put(key, new TextEncoder().encode(text));
    // As those who read the stored copy will see it.
    return JSON.parse(text).choice;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
