import { figure } from "../core/geometry/shapes/figure.ts";
import { findTopology } from "../core/geometry/topology/find.ts";
import { allot } from "../core/spaces/patches/plan/allotment.ts";
import { buildPlan } from "../core/spaces/patches/plan/build.ts";
import type { Plan } from "../core/spaces/patches/plan/plan.ts";
import { matrixBytesOf, solverBudget } from "../core/spaces/patches/plan/size.ts";

/** A figure with `elements` spans along each side of a patch, halved `refine` times. */
export interface Size {
  degree: number;
  elements: number;
  refine: number;
}

/** For each of the paper's three models, three figures that are at least as large as its three refinements. */
export const PAPER_SIZES: Size[] = [
  { degree: 2, elements: 2 },
  { degree: 3, elements: 3 },
  { degree: 4, elements: 5 },
].flatMap((family) => [0, 1, 2].map((level) => ({ ...family, refine: level + (family.degree === 2 ? 3 : 2) })));

export function planOf({ degree, elements, refine }: Size): Plan {
  const model = figure({ member: 0, degree, elements });
  const { topology } = findTopology(model);
  return buildPlan({ model, topology, degree, refine, method: "lookup", fixedFaces: topology.boundary });
}

/** How much of the matrix this machine keeps. */
export const storedShare = (plan: Plan, threads: number): number =>
  Math.min(1, allot(plan, threads, solverBudget()).storageBytes / matrixBytesOf(plan));
