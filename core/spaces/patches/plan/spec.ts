import { createHash } from "node:crypto";
import type { Face, Model } from "../../../geometry/splines/model.ts";
import { familyKey } from "../../../geometry/topology/family.ts";
import type { Topology } from "../../../geometry/topology/types.ts";
import type { Mesh } from "./mesh.ts";
import { type BezierOptions, type Method, PLAN_VERSION } from "./plan.ts";

/** All that a plan is built from. Of the model, only degrees and knots are read. */
export interface PlanSpec {
  model: Model;
  topology: Topology;
  /** By default the geometry's highest, and at least 2. */
  degree?: number;
  refine: number;
  method: Method;
  bezier?: Partial<BezierOptions>;
  /** The held faces, pieces of faces included. */
  fixedFaces: Face[];
  /** The pairs of patches that touch through a contact conductance, and so are not glued. */
  contacts?: [number, number][];
  mesh?: Mesh;
}

export function degreeOf({ model, degree }: PlanSpec): number {
  return degree ?? model.patches.reduce((most, { axes }) => Math.max(most, ...axes.map((axis) => axis.degree)), 2);
}

export function bezierOptionsOf({ method, bezier }: PlanSpec): BezierOptions {
  const given = method === "bezier" ? bezier : undefined;
  return { subdivide: given?.subdivide ?? 0, raiseDegree: given?.raiseDegree ?? 0 };
}

/** Equal for two specs exactly when one plan serves both. */
export function planFingerprint(spec: PlanSpec): string {
  const fixed = [...new Set(spec.fixedFaces)].sort((a, b) => a - b);
  const family = familyKey(spec.model, spec.topology);
  const facts = [PLAN_VERSION, family, degreeOf(spec), spec.refine, spec.method, bezierOptionsOf(spec), fixed];
  return createHash("sha256").update(JSON.stringify(facts)).digest("hex").slice(0, 32);
}
