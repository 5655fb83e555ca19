import type { Triple } from "../../../base/triple.ts";
import type { KnotVector } from "../../../geometry/splines/knots.ts";
import type { Interface } from "../../../geometry/topology/types.ts";

/** Raised whenever the meaning or layout of anything in a plan changes. */
export const PLAN_VERSION = 1;

export type Method = "lookup" | "bezier" | "gauss";

/** The ways to tighten the `bezier` method. */
export interface BezierOptions {
  /** How many times each element is halved before the fit. */
  subdivide: number;
  /** Added to the fit's degree, 3p - 3. */
  raiseDegree: number;
}

/** One direction of the solution space. Patches with equal directions share it. */
export interface PlanAxis extends KnotVector {
  /** Basis functions. */
  size: number;
  breaks: Float64Array;
  geometryDegree: number;
  /** Elements in each span of the geometry: on a graded axis, at least. */
  elementsPerSpan: number;
  /** Only on a graded axis: the first element of each span of the geometry, then the count. */
  spans?: Int32Array;
  /** For each element, the first of its `degree + 1` functions. */
  firstFunction: Int32Array;
  /** For each function, the range of elements that it lives on: two numbers. */
  support: Int32Array;
  /** For each function, the range of functions that it overlaps: two numbers. This is the sparsity. */
  neighbours: Int32Array;
  /** Overlapping pairs are numbered by function, then by neighbour. The first pair of each function, then the count. */
  firstPair: Int32Array;
  /** Bernstein coefficients, of degree 2p, of each `Product` on an element, by [element][product][first][second]. */
  products: Float64Array;
  /** The mass and then the stiffness matrix of each element, from which the preconditioner is weighted together. */
  elementMatrices: Float64Array;
  greville: Float64Array;
  /** Banded LU factors of interpolation at the Greville points, `2 * degree + 1` numbers a row. */
  collocation: Float64Array;
}

/** The products of two functions M and N: MN, M'N', M'N + MN' and M'N - MN'. Swapping M and N changes only the last. */
export const Product = { values: 0, slopes: 1, sum: 2, difference: 3 } as const;

export const End = { free: 0, fixed: 1, glued: 2 } as const;

/** Groups of indices: group `g` is `items[starts[g]]` up to `items[starts[g + 1]]`. */
export interface Groups {
  starts: Int32Array;
  items: Int32Array;
}

/**
 * The unknowns on glued faces, as the preconditioner sees them. A patch's cap in one direction is its one or two
 * glued faces across that direction, laid out like the patch; a slot is an entry of a cap.
 */
export interface InterfacePlan {
  /** The first slot of each patch and direction, then the count. */
  firstSlot: Int32Array;
  /** For each slot, its place in a vector. */
  places: Int32Array;
  /** For each slot, its interface unknown, or -1 where it is fixed or padding. */
  nodes: Int32Array;
  /** For each interface unknown, its slots. */
  slots: Groups;
  /** For each of a patch's eight corners, its function in the coarse space, or -1. */
  corners: Int32Array;
  coarseSize: number;
}

/**
 * All that does not depend on a member's shape, as plain data. Vectors hold every patch's coefficients one patch
 * after another, u fastest, with lines padded to an even length; a glued unknown has a place in each of its patches.
 */
export interface Plan {
  fingerprint: string;
  family: string;
  method: Method;
  bezier: BezierOptions;
  /** Whether most of the matrix is beyond any solver's memory. It is the plan that says so, so that results agree on all. */
  unstorable: boolean;
  dofs: number;
  boundaryFaces: number;
  axes: PlanAxis[];
  /** For each patch, its three entries of `axes`. */
  patchAxes: Int32Array;
  /** Where each patch starts in a vector, then the vector's length. */
  offsets: Int32Array;
  /** For each face, its kind of `End`. Collapsed faces count as glued. */
  ends: Uint8Array;
  /** For each patch, the connected part that it is in. */
  parts: Int32Array;
  /** The places of each unknown that has several. */
  copies: Groups;
  /** The places of fixed unknowns. */
  fixed: Int32Array;
  interfaces: InterfacePlan;
  /** The division of work: patch, first plane and end plane of each slab. Slabs of one round touch no common plane. */
  rounds: Int32Array[];
  /** Where patches touch through a conductance: those interfaces, and the numbering as if they were glued. */
  contacts?: { interfaces: Interface[]; bonded: Numbering };
  /** Of a large uniform mesh: the plan of a coarser one, whose solution starts the solver off. */
  coarse?: Plan;
}

export type Numbering = Pick<Plan, "dofs" | "ends" | "copies" | "fixed" | "interfaces">;

/** Where one patch lies in a vector. */
export interface PatchLayout {
  axes: Triple<PlanAxis>;
  /** Entries along each direction, padding included. */
  sizes: Triple<number>;
  strides: Triple<number>;
  offset: number;
  length: number;
}

export const padded = (size: number): number => size + (size % 2);

export function layoutsOf(plan: Pick<Plan, "axes" | "patchAxes">): PatchLayout[] {
  const layouts: PatchLayout[] = [];
  let offset = 0;
  for (let at = 0; at < plan.patchAxes.length; at += 3) {
    const [u, v, w] = [0, 1, 2].map((axis) => plan.axes[plan.patchAxes[at + axis]]);
    const line = padded(u.size);
    const length = line * v.size * w.size;
    layouts.push({ axes: [u, v, w], sizes: [line, v.size, w.size], strides: [1, line, line * v.size], offset, length });
    offset += length;
  }
  return layouts;
}

/** A patch's part of a vector. */
export const partOf = (vector: Float64Array, { offset, length }: PatchLayout): Float64Array =>
  vector.subarray(offset, offset + length);

/** Along one direction, the indices of a patch's glued faces. */
export function gluedIndices(ends: Uint8Array, patch: number, axis: number, size: number): number[] {
  return [0, size - 1].filter((_, end) => ends[6 * patch + 2 * axis + end] === End.glued);
}

/** Visits the overlapping functions of an axis, in the order of its pairs. */
export function forEachPair({ size, neighbours }: PlanAxis, visit: (pair: number, i: number, j: number) => void): void {
  for (let i = 0, pair = 0; i < size; i++) {
    for (let j = neighbours[2 * i]; j < neighbours[2 * i + 1]; j++) visit(pair++, i, j);
  }
}

/** For each place in a vector, the first place of the same unknown. */
export function ownersOf({ offsets, copies: { starts, items } }: Pick<Plan, "offsets" | "copies">): Int32Array {
  const owners = new Int32Array(offsets[offsets.length - 1]).map((_, place) => place);
  for (let group = 0; group + 1 < starts.length; group++) {
    for (let item = starts[group]; item < starts[group + 1]; item++) owners[items[item]] = items[starts[group]];
  }
  return owners;
}
