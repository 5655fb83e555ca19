import type { Triple } from "../../../base/triple.ts";
import type { Address } from "../../../numerics/kernels/address.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { contract, type LinearMap, type Machine } from "../../../numerics/kernels/linear-map.ts";
import type { PatchLayout, Plan } from "../plan/plan.ts";
import type { AxisBasis, MapPair } from "./axis-basis.ts";

/** A patch's glued faces across one direction. */
interface Cap {
  direction: number;
  /** Its first slot, counted from the patch's. */
  start: number;
  length: number;
  /** The two directions along it, and the entries before each in its layout. */
  along: [number, number];
  inners: [number, number];
}

type Side = keyof MapPair;

/**
 * With its interface free, a thin or floating patch has modes that cost it almost nothing, though its neighbours would
 * resist them. So no mode counts as softer than this share of the softest one with the interface held.
 */
const SOFTEST_SHARE = 0.15;

/** One direction's part of that mode's eigenvalue. Two held linear functions leave no mode, so a free one stands in. */
function heldStiffness({ splitValues, openValues }: AxisBasis): number {
  const lowest = Math.min(...splitValues);
  return Number.isFinite(lowest) ? lowest : Math.max(0, ...openValues.filter(Number.isFinite));
}

/** Inverts Kronecker sums, for which three eigenvalues add up. */
function fillReciprocals(out: Float64Array, [u, v, w]: Float64Array[], floor: number): void {
  let at = 0;
  for (const c of w) {
    for (const b of v) {
      for (let i = 0; i < u.length; i++) out[at++] = 1 / Math.max(floor, u[i] + b + c);
    }
  }
}

/**
 * Solves with one patch's surrogate. Interiors are held in the split basis, and interfaces as B-spline coefficients in
 * slots, so that only the change of basis costs more than a few operations an unknown.
 */
export class PatchSolver {
  readonly bases: Triple<AxisBasis>;
  readonly firstSlot: number;
  readonly slots: number;
  /** For each of the patch's slots, its place within the patch. */
  readonly #places: Int32Array;
  readonly #nodes: Int32Array;
  readonly #machine: Machine;
  readonly #layout: PatchLayout;
  readonly #caps: Cap[];
  readonly #splitReciprocals: Float64Array;
  readonly #openReciprocals: Float64Array;

  /** `room` is shared, and twice the patch's length. */
  constructor(
    machine: Machine,
    plan: Plan,
    patch: number,
    layout: PatchLayout,
    bases: Triple<AxisBasis>,
    room: Float64Array,
  ) {
    const firstSlots = plan.interfaces.firstSlot.subarray(3 * patch, 3 * patch + 4);
    this.bases = bases;
    this.firstSlot = firstSlots[0];
    this.slots = firstSlots[3] - firstSlots[0];
    this.#nodes = plan.interfaces.nodes.subarray(firstSlots[0], firstSlots[3]);
    this.#places = plan.interfaces.places.subarray(firstSlots[0], firstSlots[3]).map((place) => place - layout.offset);
    this.#machine = machine;
    this.#layout = layout;
    this.#splitReciprocals = room.subarray(0, layout.length);
    this.#openReciprocals = room.subarray(layout.length);
    this.#caps = [0, 1, 2]
      .map((direction): Cap => {
        const [u, v] = layout.sizes.map((size, axis) => (axis === direction ? bases[axis].glued.length : size));
        const along: Cap["along"] = [direction === 0 ? 1 : 0, direction === 2 ? 1 : 2];
        const [start, length] = [
          firstSlots[direction] - firstSlots[0],
          firstSlots[direction + 1] - firstSlots[direction],
        ];
        return { direction, start, length, along, inners: [[1, u][along[0]], [1, u, u * v][along[1]]] };
      })
      .filter(({ length }) => length > 0);
  }

  /** Call once, when the bases are filled. */
  prepare(): void {
    const splitValues = this.bases.map((basis) => basis.splitValues);
    fillReciprocals(this.#splitReciprocals, splitValues, Number.MIN_VALUE);
    if (this.slots === 0) return;
    const openValues = this.bases.map((basis) => basis.openValues);
    fillReciprocals(
      this.#openReciprocals,
      openValues,
      SOFTEST_SHARE * this.bases.reduce((sum, basis) => sum + heldStiffness(basis), 0),
    );
  }

  /** Visits the slots that are neither fixed nor padding, with their function's index along each direction. */
  forEachFreeSlot(visit: (slot: number, i: number, j: number, k: number) => void): void {
    const [lineLength, lines] = this.#layout.sizes;
    for (let slot = 0; slot < this.slots; slot++) {
      const line = Math.floor(this.#places[slot] / lineLength);
      if (this.#nodes[slot] >= 0) visit(slot, this.#places[slot] % lineLength, line % lines, Math.floor(line / lines));
    }
  }

  /** Turns a load in `modes` into its solution with the interface held at zero, and writes what is left on `slots`. */
  eliminateInterior(modes: Float64Array, slots: Float64Array): void {
    const { kernels, scratch } = this.#machine;
    const places = this.#places;
    const faces = scratch.take(2 * this.slots);
    for (let slot = 0; slot < places.length; slot++) faces[slot] = modes[places[slot]];
    kernels.scale(modes.length, addressOf(modes), addressOf(modes), addressOf(this.#splitReciprocals));
    for (const cap of this.#caps) {
      const own = addressOf(faces, cap.start);
      this.#across(cap, this.bases[cap.direction].coupling.forward, addressOf(modes), own, true);
      this.#invert(cap, "transposed", own, addressOf(faces, this.slots), addressOf(slots, cap.start));
    }
  }

  /** Adds to `modes` the field of least energy that has the values in `slots`. */
  extend(slots: Float64Array, modes: Float64Array): void {
    if (this.slots === 0) return;
    const { kernels, scratch } = this.#machine;
    const places = this.#places;
    const faces = scratch.take(2 * this.slots);
    const pull = addressOf(scratch.take(modes.length));
    for (const cap of this.#caps) {
      const own = addressOf(faces, cap.start);
      this.#invert(cap, "forward", addressOf(slots, cap.start), addressOf(faces, this.slots), own);
      this.#across(cap, this.bases[cap.direction].coupling.transposed, own, pull, cap.start > 0);
    }
    kernels.scale(modes.length, pull, pull, addressOf(this.#splitReciprocals));
    kernels.combine(modes.length, addressOf(modes), addressOf(modes), 1, pull);
    for (let slot = 0; slot < places.length; slot++) modes[places[slot]] += faces[slot];
  }

  /** Replaces a load on `slots` by the values there of its solution with the interface free. */
  solveOpen(slots: Float64Array): void {
    const { kernels, scratch } = this.#machine;
    const { length } = this.#layout;
    const [spare, modes] = [addressOf(scratch.take(this.slots)), addressOf(scratch.take(length))];
    const change = (cap: Cap, side: Side, own: Address): void =>
      this.#along(cap, this.bases[cap.along[0]].open[side], this.bases[cap.along[1]].open[side], own, spare, own);
    for (const cap of this.#caps) {
      const own = addressOf(slots, cap.start);
      change(cap, "transposed", own);
      this.#across(cap, this.bases[cap.direction].trace.transposed, own, modes, cap.start > 0);
    }
    kernels.scale(length, modes, modes, addressOf(this.#openReciprocals));
    for (const cap of this.#caps) {
      const own = addressOf(slots, cap.start);
      this.#across(cap, this.bases[cap.direction].trace.forward, modes, own, false);
      change(cap, "forward", own);
    }
  }

  #across({ direction }: Cap, map: LinearMap, source: Address, target: Address, accumulate: boolean): void {
    const { strides, sizes, length } = this.#layout;
    const inner = strides[direction];
    contract(this.#machine.kernels, map, source, target, inner, length / (inner * sizes[direction]), accumulate);
  }

  #along(
    { inners, length }: Cap,
    first: LinearMap,
    second: LinearMap,
    source: Address,
    spare: Address,
    target: Address,
  ): void {
    const { kernels } = this.#machine;
    contract(kernels, first, source, spare, inners[0], length / (inners[0] * first.rows));
    contract(kernels, second, spare, target, inners[1], length / (inners[1] * second.rows));
  }

  #invert(cap: Cap, side: Side, source: Address, spare: Address, target: Address): void {
    const [a, b] = cap.along;
    const first = a < cap.direction ? this.bases[a].innerInverse : this.bases[a].inverse;
    const second = b < cap.direction ? this.bases[b].innerInverse : this.bases[b].inverse;
    this.#along(cap, first[side], second[side], source, spare, target);
  }
}
