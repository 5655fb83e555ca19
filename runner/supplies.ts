import { join } from "node:path";
import type { FitCache } from "../core/fitting/pool/cache.ts";
import { FitPool } from "../core/fitting/pool/fit-pool.ts";
import { Members } from "../core/study/family/member-source.ts";
import type { Artifacts } from "../core/study/family/mesh-choice.ts";
import { Families, type FamilyOptions } from "../core/study/family/registry.ts";
import { DiskStore } from "../shared-cache/disk-store.ts";
import type { ObjectStore } from "../shared-cache/store.ts";
import type { OpenStudy } from "./open-study.ts";

const DEFAULT_CACHE = ".isofleet-cache";

export interface SupplyOptions extends Pick<FamilyOptions, "reuse" | "onNote"> {
  /** A folder that keeps plans and fits between runs. By default only fits are kept, beside the study. */
  cache?: string;
}

/** Where a local run gets its models and plans. Close `fits` when done. */
export interface Supplies {
  members: Members;
  families: Families;
  fits: FitPool;
  /** With a cache. */
  artifacts?: Artifacts;
}

/** A cache that cannot be used costs only time. */
function forgiving(folder: string, onNote?: (note: string) => void): Pick<ObjectStore, "get" | "put"> {
  const store = new DiskStore(folder);
  const note = (error: Error): undefined => void onNote?.(`the cache in ${folder} is not used: ${error.message}`);
  return { get: (key) => store.get(key).catch(note), put: (key, bytes) => store.put(key, bytes).catch(note) };
}

export async function suppliesFor(
  { study, folder, read, cases }: OpenStudy,
  threads: number,
  { cache, reuse = true, onNote }: SupplyOptions,
): Promise<Supplies> {
  const root = cache ?? join(folder, DEFAULT_CACHE);
  const fits = new FitPool({ threads });
  const fitCache: FitCache = forgiving(join(root, "fits"), onNote);
  const options: FamilyOptions = { reuse, onNote, single: cases.length === 1 };
  if (cache !== undefined && reuse) {
    const { PlanCache } = await import("../shared-cache/plan-cache.ts");
    const plans = new PlanCache(forgiving(root, onNote), "plans/");
    options.artifacts = forgiving(join(root, "plans"), onNote);
    options.planFor = (spec) => plans.planFor(spec);
  }
  return {
    members: new Members(study, { read, fits, fitCache }),
    families: new Families(study, options),
    fits,
    artifacts: options.artifacts,
  };
}
