import type { FitQuality } from "../../fitting/fit.ts";
import type { ReadSolid } from "../../formats/solids/read-solid.ts";
import type { Model } from "../../geometry/splines/model.ts";
import type { Surface } from "../../geometry/surfaces/types.ts";
import { familyKey } from "../../geometry/topology/family.ts";
import { findTopology } from "../../geometry/topology/find.ts";
import type { Topology } from "../../geometry/topology/types.ts";
import type { AnyProblem } from "../../physics/table.ts";
import { physicsOf } from "../../physics/table.ts";
import type { PlanSpec } from "../../spaces/patches/plan/spec.ts";
import type { Setup } from "../schema/schema.ts";

/** A model, with how its patches meet. */
export interface Member {
  model: Model;
  topology: Topology;
  /** Equal for the members of one family. */
  family: string;
  warnings: string[];
  /** Where it was fitted to a surface. */
  fit?: { quality: FitQuality; seconds: number };
  /** That surface, on which tests in x, y and z are made. */
  surface?: Surface;
}

/** A part that is given by its surface, and immersed in a grid of its own. */
export interface SolidMember extends ReadSolid {
  family: typeof SOLIDS;
}

export type AnyMember = Member | SolidMember;

/** All solids are one family. They share no plan, and so need no first member. */
export const SOLIDS = "solid";

export const isSolid = (member: AnyMember): member is SolidMember => "solid" in member;

export function memberOf(model: Model): Member {
  const { topology, warnings } = findTopology(model);
  return { model, topology, warnings, family: familyKey(model, topology) };
}

/** Any member of a family that holds the same faces gives a spec with the same fingerprint. */
export function planSpecOf(setup: Setup, member: AnyMember, problem: AnyProblem): PlanSpec {
  const { model, topology } = member as Member;
  const { discretization, method, bezier } = setup;
  const physics = physicsOf(problem);
  const contacts = physics.contacts(problem);
  return {
    ...{ model, topology, method, bezier, degree: discretization.degree, refine: discretization.refine ?? 0 },
    fixedFaces: physics.heldFaces(problem),
    ...(contacts.length > 0 && { contacts }),
  };
}
