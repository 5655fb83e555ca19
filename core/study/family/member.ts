import { InputError } from "../../base/errors.ts";
import type { FitQuality } from "../../fitting/fit.ts";
import type { Model } from "../../geometry/splines/model.ts";
import { familyKey } from "../../geometry/topology/family.ts";
import { findTopology } from "../../geometry/topology/find.ts";
import type { Topology } from "../../geometry/topology/types.ts";
import type { AnyProblem } from "../../physics/table.ts";
import { physicsOf } from "../../physics/table.ts";
import type { PlanSpec } from "../../spaces/patches/plan/spec.ts";
import type { Setup } from "../schema/schema.ts";
import { resolveMeasures } from "./measures.ts";
import { resolveBoundary } from "./selectors.ts";

/** A model, with how its patches meet. */
export interface Member {
  model: Model;
  topology: Topology;
  /** Equal for the members of one family. */
  family: string;
  warnings: string[];
  /** Where it was fitted to a surface. */
  fit?: { quality: FitQuality; seconds: number };
}

export function memberOf(model: Model): Member {
  const { topology, warnings } = findTopology(model);
  return { model, topology, warnings, family: familyKey(model, topology) };
}

/** The physics of a whole family, with the selectors resolved on its first member. */
export function problemOf({ physics, boundary, measures, gradients }: Setup, { model, topology }: Member): AnyProblem {
  const { settingFormulas, conditionGroups } = physicsOf(physics);
  const patches = model.patches.length;
  for (const { path, formula, byBody } of settingFormulas(physics)) {
    if (!byBody || !Array.isArray(formula) || formula.length === patches) continue;
    throw new InputError(
      `physics.${path.join(".")}: the list has ${formula.length} values, but the model has ${patches} ${patches === 1 ? "patch" : "patches"}. Give one a patch, or a single value.`,
    );
  }
  return {
    ...physics,
    boundary: resolveBoundary(boundary, conditionGroups, model, topology),
    measures: measures && resolveMeasures(measures, model, topology),
    gradients,
  };
}

/** Any member of a family gives a spec with the same fingerprint. */
export function planSpecOf(setup: Setup, { model, topology }: Member, problem: AnyProblem): PlanSpec {
  const { discretization, method, bezier } = setup;
  return { model, topology, ...discretization, method, bezier, fixedFaces: physicsOf(problem).heldFaces(problem) };
}
