import type { Reduction } from "../../analysis/reduced/answers.ts";
import type { Syllabus } from "../../analysis/reduced/syllabus.ts";
import { seal, unseal } from "../../base/sealed.ts";
import { type Artifacts, keyOfFacts } from "../family/mesh-choice.ts";
import type { SweepTask } from "../threads/sweep-task.ts";

/** The version is raised whenever the same sweep would give another model, or a model other answers. */
const HEADER = { format: "isofleet reduced model", formatVersion: 1 };

/** What training came to. That a sweep has no model is worth keeping too. */
export interface Outcome {
  reduction?: Reduction;
}

/** From all that the model depends on. */
export function modelKeyOf(task: SweepTask, syllabus: Syllabus): string {
  const plan = "plan" in task ? task.plan.fingerprint : undefined;
  return `${keyOfFacts([HEADER, { ...task, plan, options: { ...task.options, field: undefined } }, syllabus])}.reduced.msgpack`;
}

/** Nothing where the bytes are missing, damaged or of another version. */
export const decodeOutcome = (bytes?: Uint8Array): Outcome | undefined => bytes && unseal(HEADER, "model", bytes);

/** The stored outcome, or else the one that `learn` gives, which is then stored. */
export async function keptOutcome(
  artifacts: Artifacts,
  task: SweepTask,
  syllabus: Syllabus,
  learn: () => Promise<Outcome>,
): Promise<Outcome> {
  const key = modelKeyOf(task, syllabus);
  const stored = decodeOutcome(await artifacts.get(key));
  const outcome = stored ?? (await learn());
  if (!stored) await artifacts.put(key, seal(HEADER, "model", outcome));
  return outcome;
}
