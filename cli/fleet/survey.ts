import { dirname, resolve } from "node:path";
import { InputError } from "../../core/errors.ts";
import { checkFileSize } from "../../core/formats/limits.ts";
import { checkPlanFits } from "../../core/plan/size.ts";
import type { PlanSpec } from "../../core/plan/spec.ts";
import { memberOf, planSpecOf, problemOf } from "../../core/study/family.ts";
import type { Entry } from "../../functions/run/records.ts";
import { sha256 } from "../../shared-cache/plan-file.ts";
import { readInput } from "../files.ts";
import type { OpenStudy } from "../local/open-study.ts";

export interface Survey {
  entries: Entry[];
  founders: Entry[];
  /** By its hash, how to read each file that the workers need. */
  inputs: Map<string, () => Promise<Uint8Array>>;
}

export async function survey({ study, cases, title }: OpenStudy, memoryMb: number): Promise<Survey> {
  const found: Survey = { entries: [], founders: [], inputs: new Map() };
  const numbers = new Map<string, number>();
  for (const [index, { load, ...spec }] of cases.entries()) {
    const entry: Entry = { index, spec, inputs: [], weight: 0 };
    found.entries.push(entry);
    try {
      const member = memberOf(await load());
      if (!numbers.has(member.family)) {
        const plan: PlanSpec = planSpecOf(study, member, problemOf(study, member));
        checkPlanFits(plan, memoryMb * 2 ** 20);
        numbers.set(member.family, found.founders.push(entry) - 1);
      }
      entry.founder = numbers.get(member.family);
      const read = async (): Promise<Uint8Array> => readInput(resolve(dirname(title), spec.file), checkFileSize);
      const hash = sha256(await read());
      entry.inputs.push([spec.file, hash]);
      found.inputs.set(hash, read);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      entry.error = error.message;
    }
  }
  return found;
}
