import { LRUCache } from "lru-cache";
import { sha256 } from "../core/base/sealed.ts";
import { buildPlan } from "../core/spaces/patches/plan/build.ts";
import type { Plan } from "../core/spaces/patches/plan/plan.ts";
import { type PlanSpec, planFingerprint } from "../core/spaces/patches/plan/spec.ts";
import { decodePlan, encodePlan } from "./plan-file.ts";
import type { ObjectStore } from "./store.ts";

const KEPT_PLANS = 8;

/** `rebuilt` replaces a stored plan that was damaged or of another version. */
type PlanSource = "downloaded" | "built" | "rebuilt";

/**
 * A family's knots need only agree to five decimals, and a plan holds those of the model that it was built from. With
 * them in the key, no result depends on which run came first.
 */
function nameOf(spec: PlanSpec): string {
  const knots = spec.model.patches.map(({ axes }) => axes.map((axis) => axis.knots.join())).join(";");
  return `${planFingerprint(spec)}-${sha256(knots).slice(0, 12)}.msgpack`;
}

/** Plans in an object store. Each is read once a process, and built only where no sound one is stored. */
export class PlanCache {
  readonly #kept: LRUCache<string, Plan, PlanSpec>;

  constructor(
    store: Pick<ObjectStore, "get" | "put">,
    prefix: string,
    onPlan?: (source: PlanSource, key: string) => void,
  ) {
    const fetchMethod: LRUCache.Fetcher<string, Plan, PlanSpec> = async (name, _, { context: spec }) => {
      const key = prefix + name;
      const bytes = await store.get(key);
      const stored = bytes && decodePlan(bytes, planFingerprint(spec));
      const plan = stored ?? buildPlan(spec);
      if (!stored) await store.put(key, encodePlan(plan));
      onPlan?.(stored ? "downloaded" : bytes ? "rebuilt" : "built", key);
      return plan;
    };
    this.#kept = new LRUCache({ max: KEPT_PLANS, fetchMethod, ignoreFetchAbort: true });
  }

  planFor(spec: PlanSpec): Promise<Plan> {
    return this.#kept.forceFetch(nameOf(spec), { context: spec });
  }
}
