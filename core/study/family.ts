import { InputError } from "../errors.ts";
import type { FitQuality } from "../fitting/fit.ts";
import { fixedFacesOf, type HeatProblem } from "../physics/problem.ts";
import type { PlanSpec } from "../plan/spec.ts";
import type { Model } from "../splines/model.ts";
import { familyKey } from "../topology/family.ts";
import { findTopology } from "../topology/find.ts";
import type { Topology } from "../topology/types.ts";
import { resolveMeasures } from "./measures.ts";
import type { Setup } from "./schema.ts";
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
export function problemOf({ physics, boundary, measures, gradients }: Setup, { model, topology }: Member): HeatProblem {
  const { conductivity, source, exact } = physics;
  const patches = model.patches.length;
  if (Array.isArray(conductivity) && conductivity.length !== patches) {
    throw new InputError(
      `physics.conductivity: the list has ${conductivity.length} values, but the model has ${patches} ${patches === 1 ? "patch" : "patches"}. Give one a patch, or a single value.`,
    );
  }
  return {
    conductivity,
    source,
    exact,
    boundary: resolveBoundary(boundary, model, topology),
    measures: measures && resolveMeasures(measures, model, topology),
    gradients,
  };
}

/** Any member of a family gives a spec with the same fingerprint. */
export function planSpecOf(setup: Setup, { model, topology }: Member, problem: HeatProblem): PlanSpec {
  const { discretization, method, bezier } = setup;
  return { model, topology, ...discretization, method, bezier, fixedFaces: fixedFacesOf(problem) };
}
