import { createHash } from "node:crypto";
import { type Face, type Model, patchOf } from "../../../geometry/splines/model.ts";
import { familyKey } from "../../../geometry/topology/family.ts";
import type { Interface, Topology } from "../../../geometry/topology/types.ts";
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

/** Whether a direction, numbered over all patches, is the thickness of a planar model, along which nothing varies. */
export const isFlat = ({ planar }: Model, direction: number): boolean => planar === true && direction % 3 === 2;

export function degreeOf({ model, degree, mesh }: PlanSpec): number {
  const highest = model.patches.reduce((most, { axes }) => Math.max(most, ...axes.map((axis) => axis.degree)), 2);
  return Math.max(degree ?? highest, mesh?.degree ?? 0);
}

/** Pieces of faces differ from member to member, so they are held when a member is solved. */
export const wholeFixedFaces = ({ model, fixedFaces }: PlanSpec): Face[] =>
  fixedFaces.filter((face) => face < 6 * model.patches.length);

/** The interfaces that have a contact conductance. */
export function contactsOf({ topology, contacts = [] }: PlanSpec): Interface[] {
  const pairs = new Set(contacts.flatMap(([a, b]) => [`${a} ${b}`, `${b} ${a}`]));
  return pairs.size === 0 ? [] : topology.interfaces.filter(({ faces }) => pairs.has(faces.map(patchOf).join(" ")));
}

export function bezierOptionsOf({ method, bezier }: PlanSpec): BezierOptions {
  const given = method === "bezier" ? bezier : undefined;
  return { subdivide: given?.subdivide ?? 0, raiseDegree: given?.raiseDegree ?? 0 };
}

/** Equal for two specs exactly when one plan serves both. */
export function planFingerprint(spec: PlanSpec): string {
  const fixed = [...new Set(wholeFixedFaces(spec))].sort((a, b) => a - b);
  const family = familyKey(spec.model, spec.topology);
  const facts = [PLAN_VERSION, family, degreeOf(spec), spec.refine, spec.method, bezierOptionsOf(spec), fixed];
  const contacts = contactsOf(spec).map(({ faces }) => faces);
  // What a plan does not have leaves no trace, so that stored plans are still found.
  const extras = [
    ...(spec.mesh?.knots.some((knots) => knots.length > 0) ? [{ knots: spec.mesh.knots }] : []),
    ...(contacts.length > 0 ? [{ contacts }] : []),
    ...(spec.model.planar ? ["planar"] : []),
  ];
  return createHash("sha256")
    .update(JSON.stringify([...facts, ...extras]))
    .digest("hex")
    .slice(0, 32);
}
