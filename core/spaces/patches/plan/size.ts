import { totalmem } from "node:os";
import { InputError } from "../../../base/errors.ts";
import { mapTriple, type Triple } from "../../../base/triple.ts";
import { breakpoints } from "../../../geometry/splines/knots.ts";
import { solutionDegrees } from "./degrees.ts";
import type { BezierOptions, Method, Plan } from "./plan.ts";
import { layoutsOf } from "./plan.ts";
import { bezierOptionsOf, degreeOf, isFlat, type PlanSpec } from "./spec.ts";

/** The preconditioner's work on a direction grows with the cube of its functions. */
const MAX_AXIS_FUNCTIONS = 1100;
/** Leaves room, in the 4 GiB that the kernels can address, for the runtime to stay under 4 GB in all. */
export const MOST_SOLVER_BYTES = 3.6e9;
/** Five for conjugate gradients, the load, the volumes, and five in the preconditioner. */
const VECTORS = 12;
const RUNTIME_BYTES = 2e8;

/** What the solver may use on a machine, or in a container, with this much memory. */
export function solverBudget(memoryBytes = Math.min(totalmem(), process.constrainedMemory() || Infinity)): number {
  return Math.min(MOST_SOLVER_BYTES, 0.85 * memoryBytes - Math.min(RUNTIME_BYTES, memoryBytes / 2));
}

interface AxisSize {
  degree: number;
  geometryDegree: number;
  size: number;
  elements: number;
}

/** Bytes that a solve needs with no stored matrix. */
export interface WorkingBytes {
  shared: number;
  perThread: number;
}

/** Gauss points that integrate the `bezier` method's polynomial integrand exactly. */
export function bezierPointCount(
  degree: number,
  geometryDegree: number,
  rational: boolean,
  raiseDegree: number,
): number {
  const fit = 3 * degree - 3 + raiseDegree;
  const stiffness = 2 * degree + (rational ? 6 : 4) * geometryDegree + fit;
  const gram = 2 * fit + (rational ? 6 : 3) * geometryDegree;
  return Math.floor(Math.max(stiffness, gram) / 2) + 1;
}

function threadBytes([u, v, w]: Triple<AxisSize>, method: Method, bezier: BezierOptions): number {
  // `lookup` may fall back on Gauss points anywhere, so it is given as much room.
  const [pointsU, pointsV, pointsW] = [u, v, w].map(({ degree, geometryDegree }) =>
    method === "bezier"
      ? 2 ** bezier.subdivide * bezierPointCount(degree, geometryDegree, true, bezier.raiseDegree)
      : degree + 1,
  );
  const line = (u.size + 1) * (u.degree + 1);
  const window = 9 * pointsW * Math.min(w.elements, w.degree + 1) + 4 * (2 * w.degree + 1);
  const samples = pointsU * u.elements * pointsV * v.elements * (method === "bezier" ? pointsW : 1);
  return 4e6 + 10 * (window * pointsV * v.elements * line + 24 * samples);
}

function workingBytes(patches: Triple<AxisSize>[], method: Method, bezier: BezierOptions): WorkingBytes {
  let shared = 0;
  let perThread = 0;
  for (const axes of patches) {
    const [u, v, w] = axes.map(({ size }) => size);
    shared += 8 * (VECTORS * (u + 1) * v * w + 8 * (u * u + v * v + w * w) + 6 * (u * v + v * w + u * w));
    perThread = Math.max(perThread, threadBytes(axes, method, bezier));
  }
  return { shared, perThread };
}

export function workingBytesOf(plan: Plan): WorkingBytes {
  const patches = layoutsOf(plan).map(({ axes }) =>
    mapTriple(axes, (axis) => ({ ...axis, elements: axis.breaks.length - 1 })),
  );
  return workingBytes(patches, plan.method, plan.bezier);
}

export function matrixBytesOf(plan: Pick<Plan, "axes" | "patchAxes">): number {
  return layoutsOf(plan).reduce(
    (sum, { axes: [u, v, w], sizes }) =>
      sum + 8 * sizes[0] * (u.degree + 1) * v.firstPair[v.size] * w.firstPair[w.size],
    0,
  );
}

/** Counted from the knots, so that nothing the size of the space is allocated. */
function sizesOf(spec: PlanSpec): Triple<AxisSize>[] {
  const degrees = solutionDegrees(spec);
  return spec.model.patches.map((patch, index) =>
    mapTriple(patch.axes, (geometry, axis) => {
      const degree = degrees[3 * index + axis];
      const spans = breakpoints(geometry).length - 1;
      const flat = isFlat(spec.model, axis);
      const added = flat ? [] : (spec.mesh?.knots[3 * index + axis] ?? []);
      const uniform = spans * 2 ** (flat ? 0 : spec.refine);
      const raised = geometry.knots.length - geometry.degree - 1 + (degree - geometry.degree) * spans;
      const [elements, size] = [uniform + new Set(added).size, raised + uniform - spans + added.length];
      return { degree, geometryDegree: geometry.degree, elements, size };
    }),
  );
}

const gigabytes = (bytes: number): string => `${Number((bytes / 1e9).toPrecision(2)).toLocaleString("en-US")} GB`;

function obstacle(spec: PlanSpec, budget: number): string | undefined {
  const sizes = sizesOf(spec);
  const { shared, perThread } = workingBytes(sizes, spec.method, bezierOptionsOf(spec));
  if (!(shared + perThread <= budget)) {
    return `needs about ${gigabytes(shared + perThread)} of memory, and ${gigabytes(budget)} can be used`;
  }
  const long = sizes.findIndex((axes) => axes.some(({ size }) => size > MAX_AXIS_FUNCTIONS));
  return long < 0 ? undefined : `gives patch ${long} more than ${MAX_AXIS_FUNCTIONS} functions in one direction`;
}

/** What a spec's solve would take, or nothing where a direction has more functions than the solver can treat. */
export function sizeOf(spec: PlanSpec): (WorkingBytes & { functions: number; matrix: number }) | undefined {
  const sizes = sizesOf(spec);
  if (sizes.some((axes) => axes.some(({ size }) => size > MAX_AXIS_FUNCTIONS))) return undefined;
  const total = (factor: (axis: AxisSize, direction: number) => number): number =>
    sizes.reduce((sum, axes) => sum + axes.reduce((all, axis, direction) => all * factor(axis, direction), 1), 0);
  return {
    ...workingBytes(sizes, spec.method, bezierOptionsOf(spec)),
    functions: total(({ size }) => size),
    matrix: 8 * total(({ size, degree }, direction) => size * Math.min(size, (direction === 0 ? 1 : 2) * degree + 1)),
  };
}

/** Refuses a discretization that cannot be solved in `memoryBytes`, by default this machine's, and says what can. */
export function checkPlanFits(spec: PlanSpec, memoryBytes?: number): void {
  const budget = solverBudget(memoryBytes);
  const reason = obstacle(spec, budget);
  if (reason === undefined) return;
  const asked = degreeOf(spec);
  const problem = `degree ${asked} with refine ${spec.refine} ${reason}`;
  for (let degree = asked; degree >= 1; degree--) {
    for (let refine = Math.min(spec.refine, Math.floor(Math.log2(MAX_AXIS_FUNCTIONS))); refine >= 0; refine--) {
      if (obstacle({ ...spec, degree, refine }, budget)) continue;
      throw new InputError(`${problem}; degree ${degree} with refine ${refine} would fit`);
    }
  }
  throw new InputError(`${problem}; even the unrefined model is too large, so coarsen its knots`);
}

/** Seconds for each number of the matrix, on one core of today. */
const SECONDS_PER_ENTRY: Record<Method, number> = { lookup: 4e-8, gauss: 8e-8, bezier: 2e-6 };

/** A guess at the time of a solve, good to a factor of a few. */
export function roughSeconds(spec: PlanSpec): number {
  const entries = sizesOf(spec).map((axes) =>
    axes.reduce((product, { size, degree }) => product * size * (2 * degree + 1), 0.5),
  );
  const tightening = 8 ** bezierOptionsOf(spec).subdivide;
  return entries.reduce((sum, count) => sum + count, 0) * SECONDS_PER_ENTRY[spec.method] * tightening;
}
