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

/** Names an artifact by all that it depends on. */
export function keyOfFacts(facts: unknown[]): string {
  const hash = createHash("sha256");
  const text = JSON.stringify(facts, (_, value) => {
    if (!ArrayBuffer.isView(value)) return value;
    hash.update(value as Uint8Array);
    return value.byteLength;
  });
  return hash.update(text).digest("hex").slice(0, 32);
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

function storedChoice<Choice>(bytes: Uint8Array | undefined): Choice | undefined {
  try {
    const { formatVersion, choice } = JSON.parse(new TextDecoder().decode(bytes));
    return formatVersion === CHOICE_VERSION ? choice : undefined;
  } catch {
    return undefined;
  }
}

/** The choice that is stored for these facts, or else a new one. Nothing where that fails: a row will say why. */
export async function keptChoice<Choice>(
  facts: unknown[],
  choose: () => Promise<Choice | undefined>,
  artifacts?: Artifacts,
): Promise<Choice | undefined> {
  const key = `${keyOfFacts([CHOICE_VERSION, ...facts])}.mesh.json`;
  const stored = storedChoice<Choice>(await artifacts?.get(key));
  if (stored) return stored;
  const choice = await choose().catch((error) => {
    if (!(error instanceof InputError)) throw error;
  });
  if (!choice) return undefined;
  const text = JSON.stringify({ formatVersion: CHOICE_VERSION, choice });
  await artifacts?.put(key, new TextEncoder().encode(text));
  // As those who read the stored copy will see it.
  return JSON.parse(text).choice;
}

/** Solves a task to its accuracy, for the mesh alone. */
export function chooseMesh(
  pool: Pick<SolverPool, "solve">,
  task: Task,
  artifacts?: Artifacts,
): Promise<MeshChoice | undefined> {
  const { plan, model, pieces, problem, options } = task;
  const choose = async (): Promise<MeshChoice | undefined> => (await pool.solve(task, true))[0].choice;
  return keptChoice([plan.fingerprint, model, pieces, problem, options], choose, artifacts);
}
