import { mapTriple, type Triple } from "../../../base/triple.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { alongAllAxes, contract, type LinearMap, placeMap } from "../../../numerics/kernels/linear-map.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { type BlockStencil, pairCount, pairOf } from "./block-stencil.ts";
import { type CoarseAxis, type Coarsening, coarsen, pairMap } from "./coarse-axis.ts";
import { DirectSolver, type StencilSystem } from "./direct-solver.ts";
import { widen } from "./supports.ts";

/** The fine functions, one or a mirror pair, that stand for a coarse one when patches are glued. */
function standIns(fine: number, coarse: number, index: number): number[] {
  if (2 * index + 1 === coarse) return [(fine - 1) >> 1, fine >> 1];
  return [2 * index < coarse ? index : fine - coarse + index];
}

type Layout = Pick<BlockStencil, "offset" | "strides">;

/** The places of all functions with one of the given indices along each direction. */
const placesOf = ({ offset, strides }: Layout, [us, vs, ws]: number[][]): number[] =>
  us.flatMap((i) => vs.flatMap((j) => ws.map((k) => offset + i + j * strides[1] + k * strides[2])));

/**
 * The exact solution among splines with few elements a patch. They bend and turn each part as a whole, which a solver
 * that takes one component at a time finds far too stiff.
 */
export class CoarseLevel {
  readonly #workspace: Workspace;
  readonly #fine: StencilSystem;
  readonly #axes: Triple<CoarseAxis>[];
  readonly #stencils: BlockStencil[];
  readonly #solver: DirectSolver;
  readonly #values: Float64Array;
  #stride = 0;

  constructor(workspace: Workspace, fine: StencilSystem, coarsening: Coarsening) {
    const { team, layouts } = workspace;
    const { dimension } = fine;
    this.#workspace = workspace;
    this.#fine = fine;
    this.#axes = layouts.map(({ axes, sizes }) => mapTriple(axes, (axis, at) => coarsen(axis, sizes[at], coarsening)));
    const rooms = team.allocateAll(
      this.#axes.map(([u, v, w]) => dimension ** 2 * pairCount(u) * pairCount(v) * pairCount(w)),
    );
    this.#stencils = this.#axes.map((axes, patch) => {
      const [[u, v, w], offset] = [axes, this.#stride];
      this.#stride += u.size * v.size * w.size;
      return {
        ...{ axes, strides: [1, u.size, u.size * v.size], offset, entries: rooms[patch], lineLength: pairCount(u) },
        inLine: (row, column) => pairOf(u, row, column),
      };
    });
    this.#values = team.allocate(dimension * this.#stride);
    team.each(layouts.length, (patch) => this.#project(patch));
    const owners = this.#glue();
    const system = { stencils: this.#stencils, dimension, stride: this.#stride, owners, held: this.#hold(owners) };
    this.#solver = new DirectSolver(team, system).factor();
  }

  /** Adds the coarse solution for `load`, times `weight`, to `field`. */
  correct(load: Float64Array, field: Float64Array, weight: number): void {
    const { team } = this.#workspace;
    this.#eachPart("restrict", load, (maps, fine, coarse) => coarse.set(alongAllAxes(team, maps, fine)));
    this.#solver.apply(this.#values, this.#values);
    this.#eachPart("prolong", field, (maps, fine, coarse) => {
      const correction = alongAllAxes(team, maps, coarse, [0, 1, 2]);
      team.kernels.combine(fine.length, addressOf(fine), addressOf(fine), weight, addressOf(correction));
    });
  }

  /** Visits each component on each patch, of a fine vector and of the coarse one. */
  #eachPart(
    side: "prolong" | "restrict",
    vector: Float64Array,
    work: (maps: Triple<LinearMap>, fine: Float64Array, coarse: Float64Array) => void,
  ): void {
    const { team, layouts } = this.#workspace;
    team.each(layouts.length, (patch) => {
      const maps = mapTriple(this.#axes[patch], (axis) => placeMap(team.scratch, axis[side]));
      const { offset, strides, axes } = this.#stencils[patch];
      for (let axis = 0; axis < this.#fine.dimension; axis++) {
        const [fine, coarse] = [axis * this.#fine.stride + layouts[patch].offset, axis * this.#stride + offset];
        const own = this.#values.subarray(coarse, coarse + strides[2] * axes[2].size);
        work(maps, vector.subarray(fine, fine + layouts[patch].length), own);
      }
    });
  }

  /** Galerkin's product, one direction at a time. */
  #project(patch: number): void {
    const { team, layouts } = this.#workspace;
    const { kernels, scratch } = team;
    const { entries, lineLength, inLine } = this.#fine.stencils[patch];
    const [u, v, w] = layouts[patch].axes.map((axis, at) => {
      const [columns, placeOf] = at === 0 ? [lineLength, inLine] : [pairCount(axis), pairOf.bind(null, axis)];
      return placeMap(scratch, pairMap(axis, this.#axes[patch][at], columns, placeOf));
    });
    const blocks = this.#fine.dimension ** 2;
    const [lines, slices] = [scratch.take(v.rows * lineLength), scratch.take(w.columns * blocks * v.rows * u.rows)];
    for (let block = 0; block < w.columns * blocks; block++) {
      contract(kernels, v, addressOf(entries, block * v.columns * lineLength), addressOf(lines), lineLength, 1);
      contract(kernels, u, addressOf(lines), addressOf(slices, block * v.rows * u.rows), 1, v.rows);
    }
    contract(kernels, w, addressOf(slices), addressOf(this.#stencils[patch].entries), blocks * v.rows * u.rows, 1);
  }

  #glue(): Int32Array {
    const owners = new Int32Array(this.#stride);
    const firsts = new Map<number, number>();
    this.#workspace.layouts.forEach((layout, patch) => {
      const { axes, strides, offset } = this.#stencils[patch];
      for (let at = 0; at < strides[2] * axes[2].size; at++) {
        const indices = axes.map(({ size }, axis) =>
          standIns(layout.axes[axis].size, size, Math.floor(at / strides[axis]) % size),
        );
        const key = Math.min(...placesOf(layout, indices).map((place) => this.#fine.owners[place]));
        owners[offset + at] = firsts.get(key) ?? offset + at;
        firsts.set(key, owners[offset + at]);
      }
    });
    return owners;
  }

  /** A coarse function is held in every direction in which one of its fine ones is. */
  #hold(owners: Int32Array): Map<number, Vector[]> {
    const held = new Map<number, Vector[]>();
    this.#workspace.layouts.forEach(({ sizes, strides, offset, length }, patch) => {
      for (let at = 0; at < length; at++) {
        const units = this.#fine.held.get(this.#fine.owners[offset + at]);
        if (!units) continue;
        const indices = this.#axes[patch].map(({ shares }, axis) =>
          shares[Math.floor(at / strides[axis]) % sizes[axis]].map(([index]) => index),
        );
        for (const place of placesOf(this.#stencils[patch], indices)) {
          const basis = held.get(owners[place]) ?? [];
          held.set(owners[place], basis);
          if (basis.length < 3) for (const unit of units) widen(basis, unit);
        }
      }
    });
    return held;
  }
}
