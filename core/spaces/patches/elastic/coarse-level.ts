import { mapTriple, type Triple } from "../../../base/triple.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import { sampleBasis } from "../../../geometry/splines/basis.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { alongAllAxes, bandedMap, contract, type LinearMap, placeMap } from "../../../numerics/kernels/linear-map.ts";
import { solveBanded } from "../../../numerics/linear/banded.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { forEachPair, type PlanAxis } from "../plan/plan.ts";
import { type BlockStencil, type Overlaps, pairCount, pairOf } from "./block-stencil.ts";
import { DirectSolver, type StencilSystem } from "./direct-solver.ts";
import { widen } from "./supports.ts";

/** Splines of the same degree on a few of an axis's knots. */
interface CoarseAxis extends Overlaps {
  /** The fine coefficient `row` of the coarse function `column`. */
  share(row: number, column: number): number;
  prolong: LinearMap;
  restrict: LinearMap;
}

const ROUNDING = 1e-10;

function denseOf(rows: number, columns: number, entry: (row: number, column: number) => number): LinearMap {
  return bandedMap({ rows, columns, from: () => 0, to: () => columns, entry });
}

/** It keeps knots by their count from either end, so that glued directions agree even where one runs backwards. */
function coarsen(fine: PlanAxis, length: number, step: number): CoarseAxis {
  const { degree, breaks, greville } = fine;
  const elements = breaks.length - 1;
  const inner = Array.from(breaks).filter((_, at) => {
    const fromEnd = Math.min(at, elements - at);
    return fromEnd > 0 && fromEnd % step === 0 && (2 * fromEnd === elements || elements - 2 * fromEnd >= step / 2);
  });
  const ends = (t: number): number[] => Array<number>(degree + 1).fill(t);
  const size = degree + 1 + inner.length;
  const { first, values, width } = sampleBasis(
    { degree, knots: Float64Array.of(...ends(0), ...inner, ...ends(1)) },
    greville,
  );
  const shares = new Float64Array(size * length);
  for (let row = 0; row < fine.size; row++) {
    for (let k = 0; k < width; k++) shares[(first[row] + k) * length + row] = values[row * width + k];
  }
  for (let column = 0; column < size; column++) solveBanded(fine.collocation, degree, shares, column * length, 1);
  const share = (row: number, column: number): number =>
    Math.abs(shares[column * length + row]) > ROUNDING ? shares[column * length + row] : 0;
  const neighbours = new Int32Array(2 * size).map((_, at) =>
    at % 2 === 0 ? Math.max(0, at / 2 - degree) : Math.min(size, (at >> 1) + degree + 1),
  );
  const firstPair = new Int32Array(size + 1);
  for (let at = 0; at < size; at++) firstPair[at + 1] = firstPair[at] + neighbours[2 * at + 1] - neighbours[2 * at];
  const [prolong, restrict] = [
    denseOf(length, size, share),
    denseOf(size, length, (row, column) => share(column, row)),
  ];
  return { size, neighbours, firstPair, share, prolong, restrict };
}

/** From the entries of fine pairs, wherever `placeOf` puts them, to those of coarse pairs. */
function pairMap(
  fine: Overlaps,
  coarse: CoarseAxis,
  columns: number,
  placeOf: (row: number, column: number) => number,
): LinearMap {
  const rows = pairCount(coarse);
  const entries = new Float64Array(rows * columns);
  forEachPair(fine as PlanAxis, (_, i, j) => {
    if (placeOf(i, j) < 0) return;
    forEachPair(coarse as Overlaps as PlanAxis, (pair, a, b) => {
      entries[pair * columns + placeOf(i, j)] = coarse.share(i, a) * coarse.share(j, b);
    });
  });
  return denseOf(rows, columns, (row, column) => entries[row * columns + column]);
}

/** The fine functions, one or a mirror pair, that stand for a coarse one when patches are glued. */
function standIns(fine: number, coarse: number, index: number): number[] {
  if (2 * index + 1 === coarse) return [(fine - 1) >> 1, fine >> 1];
  return [2 * index < coarse ? index : fine - coarse + index];
}

/**
 * The exact solution among splines with few elements a patch. They bend and turn each patch as a whole, which a solver
 * that takes one component at a time finds far too stiff.
 */
export class CoarseLevel {
  readonly #workspace: Workspace;
  readonly #fine: StencilSystem;
  readonly #axes: Triple<CoarseAxis>[];
  readonly #stencils: BlockStencil[];
  readonly #solver: DirectSolver;
  readonly #values: Float64Array;
  readonly #stride: number;

  /** A coarse element has about `step` fine ones along each direction. */
  constructor(workspace: Workspace, fine: StencilSystem, step: number) {
    const { team, layouts } = workspace;
    const { dimension } = fine;
    this.#workspace = workspace;
    this.#fine = fine;
    this.#axes = layouts.map(({ axes, sizes }) => mapTriple(axes, (axis, at) => coarsen(axis, sizes[at], step)));
    const rooms = team.allocateAll(
      this.#axes.map((axes) => axes.reduce((count, axis) => count * pairCount(axis), dimension ** 2)),
    );
    let length = 0;
    this.#stencils = this.#axes.map((axes, patch) => {
      const [u, v, w] = axes;
      length += u.size * v.size * w.size;
      return {
        ...{ axes, strides: [1, u.size, u.size * v.size], offset: length - u.size * v.size * w.size },
        ...{ entries: rooms[patch], lineLength: pairCount(u), inLine: (row, column) => pairOf(u, row, column) },
      };
    });
    this.#stride = length;
    this.#values = team.allocate(dimension * length);
    team.each(layouts.length, (patch) => this.#project(patch));
    const owners = this.#glue();
    const system = { stencils: this.#stencils, dimension, stride: length, owners, held: this.#hold(owners) };
    this.#solver = new DirectSolver(team, system).factor();
  }

  /** Adds the coarse solution for `load`, times `weight`, to `field`. */
  correct(load: Float64Array, field: Float64Array, weight: number): void {
    const { team, layouts } = this.#workspace;
    const { dimension, stride } = this.#fine;
    const each = (
      side: "prolong" | "restrict",
      work: (maps: Triple<LinearMap>, at: number, coarse: Float64Array, length: number) => void,
    ): void =>
      team.each(layouts.length, (patch) => {
        const maps = mapTriple(this.#axes[patch], (axis) => placeMap(team.scratch, axis[side]));
        const { offset, strides, axes } = this.#stencils[patch];
        for (let axis = 0; axis < dimension; axis++) {
          const first = axis * this.#stride + offset;
          const coarse = this.#values.subarray(first, first + strides[2] * axes[2].size);
          work(maps, axis * stride + layouts[patch].offset, coarse, layouts[patch].length);
        }
      });
    each("restrict", (maps, at, coarse, length) =>
      coarse.set(alongAllAxes(team, maps, load.subarray(at, at + length))),
    );
    this.#solver.apply(this.#values, this.#values);
    each("prolong", (maps, at, coarse, length) => {
      const correction = addressOf(alongAllAxes(team, maps, coarse, [0, 1, 2]));
      team.kernels.combine(length, addressOf(field, at), addressOf(field, at), weight, correction);
    });
  }

  /** Galerkin's product, one direction at a time. */
  #project(patch: number): void {
    const { kernels, scratch } = this.#workspace.team;
    const { axes, entries, lineLength, inLine } = this.#fine.stencils[patch];
    const [u, v, w] = this.#axes[patch].map((coarse, at) => {
      const own = axes[at];
      const map =
        at === 0
          ? pairMap(own, coarse, lineLength, inLine)
          : pairMap(own, coarse, pairCount(own), (i, j) => pairOf(own, i, j));
      return placeMap(scratch, map);
    });
    const blocks = this.#fine.dimension ** 2;
    const planes = addressOf(scratch.take(w.columns * blocks * v.rows * lineLength));
    const lines = addressOf(scratch.take(w.rows * blocks * v.rows * lineLength));
    contract(kernels, v, addressOf(entries), planes, lineLength, w.columns * blocks);
    contract(kernels, w, planes, lines, blocks * v.rows * lineLength, 1);
    contract(kernels, u, lines, addressOf(this.#stencils[patch].entries), 1, w.rows * blocks * v.rows);
  }

  #forEachFunction(patch: number, visit: (place: number, indices: Triple<number>) => void): void {
    const { axes, strides, offset } = this.#stencils[patch];
    for (let at = 0; at < strides[2] * axes[2].size; at++)
      visit(
        offset + at,
        mapTriple(axes, ({ size }, axis) => Math.floor(at / strides[axis]) % size),
      );
  }

  #glue(): Int32Array {
    const owners = new Int32Array(this.#stride);
    const firsts = new Map<number, number>();
    this.#workspace.layouts.forEach(({ axes, strides, offset }, patch) => {
      this.#forEachFunction(patch, (place, indices) => {
        const [us, vs, ws] = indices.map((index, at) => standIns(axes[at].size, this.#axes[patch][at].size, index));
        const places = us.flatMap((i) =>
          vs.flatMap((j) => ws.map((k) => offset + i + j * strides[1] + k * strides[2])),
        );
        const key = Math.min(...places.map((each) => this.#fine.owners[each]));
        owners[place] = firsts.get(key) ?? place;
        firsts.set(key, owners[place]);
      });
    });
    return owners;
  }

  /** A coarse function is held in every direction in which one of its fine ones is. */
  #hold(owners: Int32Array): Map<number, Vector[]> {
    const held = new Map<number, Vector[]>();
    this.#workspace.layouts.forEach(({ sizes, strides, offset, length }, patch) => {
      const { axes, strides: steps, offset: first } = this.#stencils[patch];
      for (let at = 0; at < length; at++) {
        const units = this.#fine.held.get(this.#fine.owners[offset + at]);
        if (!units) continue;
        const [us, vs, ws] = this.#axes[patch].map(({ share }, axis) =>
          [...Array(axes[axis].size).keys()].filter(
            (index) => share(Math.floor(at / strides[axis]) % sizes[axis], index) !== 0,
          ),
        );
        for (const place of us.flatMap((i) =>
          vs.flatMap((j) => ws.map((k) => first + i + j * steps[1] + k * steps[2])),
        )) {
          const basis = held.get(owners[place]) ?? [];
          held.set(owners[place], basis);
          if (basis.length < 3) for (const unit of units) widen(basis, unit);
        }
      }
    });
    return held;
  }
}
