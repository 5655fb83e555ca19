import type { Field, Points } from "../../../base/field.ts";
import { unchecked } from "../../../base/field.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import type { Team } from "../../../numerics/threads/team.ts";
import type { Basis } from "../basis/basis.ts";
import { gather, SLOTS } from "../basis/basis.ts";
import { toPowers } from "../basis/powers.ts";
import type { Facet } from "../cutting/cell.ts";
import { isWhole } from "../cutting/cell.ts";
import type { CellTree } from "../cutting/cell-tree.ts";
import type { PointList } from "./integrator.ts";
import { FINE, Integrator, overBlocks, Room } from "./integrator.ts";
import { NODES, POINT, TABLES } from "./tables.ts";

/** One mesh of a solid, as a team sees it. */
export interface Mesh {
  team: Team;
  tree: CellTree;
  basis: Basis;
}

/** A piece with less of its cell than this has no moments to speak of. */
export const SLIVER = 1e-6;

/** Evaluates solutions and coefficient fields on one leaf after another. */
export class Sampler extends Integrator {
  readonly mesh: Mesh;
  leaf = -1;
  readonly #powers: Float64Array;
  readonly #values: Room;
  readonly #slopes: Room;
  readonly #centre: Float64Array;
  readonly #atNodes: Float64Array;
  #places = new Float64Array(0);

  constructor(mesh: Mesh) {
    const { team } = mesh;
    super(team, mesh.tree.polygons);
    this.mesh = mesh;
    [this.#powers, this.#centre, this.#atNodes] = [SLOTS, POINT, NODES].map((count) => team.scratch.take(count));
    [this.#values, this.#slopes] = [new Room(team), new Room(team)];
  }

  selectLeaf(leaf: number): this {
    this.leaf = leaf;
    this.select(this.mesh.basis.leaves[leaf]);
    return this;
  }

  powersOf(field: Float64Array, out = this.#powers, stride = 1, part = 0): Float64Array {
    gather(this.mesh.basis, this.leaf, field, out, stride, part);
    toPowers(this.cell.ends, out);
    return out;
  }

  /** A polynomial's values at the nodes, until the next call. */
  atNodes(powers: Float64Array): Float64Array {
    return this.transform(3, 5, this.tables.powersToNodes, powers, this.#atNodes);
  }

  /** A scalar solution's value and slopes along the grid, four numbers a point, until the next call. */
  slopesOf(field: Float64Array, points: PointList): Float64Array {
    const out = this.#slopes.atLeast(4 * points.count);
    this.evaluate(this.powersOf(field), points, out);
    return out;
  }

  valuesOf(field: Float64Array, points: PointList, out: Float64Array = new Float64Array(points.count)): Float64Array {
    const slopes = this.slopesOf(field, points);
    for (let point = 0; point < points.count; point++) out[point] = slopes[4 * point];
    return out;
  }

  /** In the model's coordinates, until the next call. */
  placesOf({ count, data }: PointList): Points & { state: Float64Array } {
    if (this.#places.length < 4 * count) this.#places = new Float64Array(8 * count);
    const places = this.#places;
    const { origin, axes } = this.mesh.tree.grid.frame;
    const { low, size } = this.cell;
    for (let point = 0; point < count; point++) {
      const x = low[0] + size[0] * data[POINT * point];
      const y = low[1] + size[1] * data[POINT * point + 1];
      const z = low[2] + size[2] * data[POINT * point + 2];
      for (let axis = 0; axis < 3; axis++)
        places[axis * count + point] = origin[axis] + x * axes[0][axis] + y * axes[1][axis] + z * axes[2][axis];
    }
    const part = (index: number): Float64Array => places.subarray(index * count, (index + 1) * count);
    return { x: part(0), y: part(1), z: part(2), state: part(3) };
  }

  /** A field's values, in the kernels' memory until the next call. */
  sample(field: Field, points: PointList, state?: Float64Array): Float64Array {
    const out = this.#values.atLeast(points.count).subarray(0, points.count);
    if (field.constant !== undefined) return out.fill(field.constant);
    const places = this.placesOf(points);
    if (state) places.state.set(state);
    else if (field.state) this.valuesOf(field.state, points, places.state);
    field.evaluate(places, out);
    return out;
  }

  /** The piece's centroid in the unit cube, or a corner of a sliver. */
  centroid(): Vector {
    const { weights, volume, first } = this.piece;
    const { xyz, starts } = this.polygons;
    const { low, size } = this.cell;
    const centroid: Vector = [0, 0, 0];
    for (let axis = 0; axis < 3; axis++) {
      if (volume < SLIVER) centroid[axis] = (xyz[starts[first] + axis] - low[axis]) / size[axis];
      else
        for (let node = 0; node < NODES; node++)
          centroid[axis] += (weights[node] * TABLES.nodes[POINT * node + axis]) / volume;
    }
    return centroid;
  }

  /** One value for the whole piece. */
  typical(field: Field): number {
    if (field.constant !== undefined) return field.constant;
    const centre = { count: 1, data: this.#centre };
    centre.data.set(this.centroid());
    const [value] = this.sample(unchecked(field), centre);
    if (value > 0 && value < Infinity) return value;
    // The centroid may lie outside, so only points on the surface can condemn a field.
    const points = this.piece.facets.length > 0 ? this.pointsOn(this.piece, 1) : centre;
    if (points.count === 0) return Number.isFinite(value) ? value : 0;
    const values = this.sample(this.piece.volume < SLIVER ? unchecked(field) : field, points);
    return values.reduce((sum, each) => sum + (Number.isFinite(each) ? each : 0), 0) / values.length;
  }

  /** A field's values at points of the cell, which may lie outside the piece. Until the next call. */
  extend(field: Field, points: PointList): Float64Array {
    const values = this.sample(isWhole(this.piece) ? field : unchecked(field), points);
    for (let point = 0; point < values.length; point++) {
      if (Number.isFinite(values[point])) continue;
      const typical = this.typical(field);
      return this.#values.atLeast(points.count).subarray(0, points.count).fill(typical);
    }
    return values;
  }

  /** A quadratic that stands in for a field. Loads from it are exact, which keeps those on slivers in proportion. */
  fit(field: Field, out: Float64Array): Float64Array {
    if (field.constant !== undefined) return out.fill(0).fill(field.constant, 0, 1);
    const { nodesToPowers, fewNodes, fewNodesToPowers } = this.tables;
    if (!field.smooth && !field.state && isWhole(this.piece))
      return this.transform(5, 3, nodesToPowers, this.extend(field, this.nodes), out);
    return this.transform(3, 3, fewNodesToPowers, this.extend(field, { count: SLOTS, data: fewNodes }), out);
  }

  /** The rule of a facet with a field in it. */
  weighFacet(facet: Facet, field: Field, out: Float64Array): Float64Array {
    const { constant } = field;
    if (constant === undefined) {
      const points = this.pointsOn(facet, FINE);
      return this.weigh(points, this.sample(field, points), out);
    }
    for (let node = 0; node < NODES; node++) out[node] = constant * facet.weights[node];
    return out;
  }

  /** out = a · b, at the nodes. */
  times(a: Float64Array, b: Float64Array, out: Float64Array): Float64Array {
    this.team.kernels.scale(NODES, addressOf(out), addressOf(a), addressOf(b));
    return out;
  }
}

/** A team call. `prepare` gives what to do on each leaf of a block, which adds to that block's `length` sums. */
export function sumOverLeaves(
  mesh: Mesh,
  length: number,
  prepare: (sampler: Sampler, sums: number[]) => () => void,
): number[] {
  const zeros = (): number[] => Array<number>(length).fill(0);
  const blocks = overBlocks(mesh.team, mesh.basis.leaves.length, (first, end) => {
    const [sampler, sums] = [new Sampler(mesh), zeros()];
    const visit = prepare(sampler, sums);
    for (let leaf = first; leaf < end; leaf++) {
      sampler.selectLeaf(leaf);
      visit();
    }
    return sums;
  });
  return blocks.reduce((totals, sums) => totals.map((total, at) => total + sums[at]), zeros());
}
