import { seal, unseal } from "../core/base/sealed.ts";
import { PLAN_VERSION, type Plan } from "../core/spaces/patches/plan/plan.ts";

const HEADER = { format: "isofleet plan", formatVersion: 1, planVersion: PLAN_VERSION };

export const encodePlan = (plan: Plan): Uint8Array => seal(HEADER, "plan", plan);

/** Nothing where the bytes are damaged, of another version, or another plan. */
export function decodePlan(bytes: Uint8Array, fingerprint: string): Plan | undefined {
  const plan = unseal<Plan>(HEADER, "plan", bytes);
  return plan?.fingerprint === fingerprint ? plan : undefined;
}
