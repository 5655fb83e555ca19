import { createHash } from "node:crypto";
import { Packr } from "msgpackr";
import { PLAN_VERSION, type Plan } from "../core/spaces/patches/plan/plan.ts";

const FORMAT = "isofleet plan";
const FORMAT_VERSION = 1;

/** Plain maps, so that any msgpack reader can open the file; `moreTypes` keeps typed arrays. */
const packer = new Packr({ moreTypes: true, useRecords: false });

export const sha256 = (content: Uint8Array | string): string => createHash("sha256").update(content).digest("hex");

/** A msgpack map of the versions, a checksum and the plan's own msgpack. */
export function encodePlan(plan: Plan): Uint8Array {
  const body = packer.pack(plan);
  const envelope = { format: FORMAT, formatVersion: FORMAT_VERSION, planVersion: PLAN_VERSION };
  return packer.pack({ ...envelope, sha256: sha256(body), plan: body });
}

/** Nothing where the bytes are damaged, of another version, or another plan. */
export function decodePlan(bytes: Uint8Array, fingerprint: string): Plan | undefined {
  try {
    const file = packer.unpack(bytes);
    const known = file.format === FORMAT && file.formatVersion === FORMAT_VERSION && file.planVersion === PLAN_VERSION;
    if (!known || file.sha256 !== sha256(file.plan)) return undefined;
    const plan: Plan = packer.unpack(file.plan);
    return plan.fingerprint === fingerprint ? plan : undefined;
  } catch {
    return undefined;
  }
}
