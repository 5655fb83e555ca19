import type { Vector } from "../../../geometry/primitives/vector.ts";
import type { LinearOperator } from "../../../numerics/linear/conjugate-gradients.ts";
import { Cholesky } from "../../../numerics/sparse/cholesky.ts";
import type { SparsePattern } from "../../../numerics/sparse/sparse-matrix.ts";
import { type Analysis, analyze } from "../../../numerics/sparse/symbolic.ts";
import type { Team } from "../../../numerics/threads/team.ts";
import { type BlockStencil, pairCount, pairOf } from "./block-stencil.ts";

/** A matrix in stencils, with how its functions are glued and held. Vectors hold one component every `stride`. */
export interface StencilSystem {
  stencils: BlockStencil[];
  dimension: number;
  stride: number;
  owners: Int32Array;
  /** Orthonormal held directions, by the first place of their function. */
  held: Map<number, Vector[]>;
}

/** A function of a patch. */
type Copy = [patch: number, i: number, j: number, k: number];

const ROWS_OF_TASK = 64;

/** Takes the held directions out of the vector at `first`, whose entries are `step` apart. */
function release(values: Float64Array, first: number, step: number, dimension: number, basis: Vector[]): void {
  for (const unit of basis) {
    let share = 0;
    for (let axis = 0; axis < dimension; axis++) share += unit[axis] * values[first + axis * step];
    for (let axis = 0; axis < dimension; axis++) values[first + axis * step] -= share * unit[axis];
  }
}

/** Solves by a sparse Cholesky factor of the glued matrix. It knows its cost before `factor` is called. */
export class DirectSolver implements LinearOperator {
  readonly analysis: Analysis;
  readonly #team: Team;
  readonly #system: StencilSystem;
  /** For each place, its node, or -1 for padding and for a function that is held in every direction. */
  readonly #nodes: Int32Array;
  readonly #copies: Copy[][] = [];
  readonly #held: (Vector[] | undefined)[] = [];
  #factor?: { cholesky: Cholesky; work: Float64Array };

  constructor(team: Team, system: StencilSystem) {
    const { stencils, owners, held, dimension } = system;
    this.#team = team;
    this.#system = system;
    this.#nodes = new Int32Array(owners.length).fill(-1);
    stencils.forEach(({ axes: [u, v, w], strides, offset }, patch) => {
      for (let index = 0; index < u.size * v.size * w.size; index++) {
        const [i, j, k] = [index % u.size, Math.floor(index / u.size) % v.size, Math.floor(index / (u.size * v.size))];
        const place = offset + i + j * strides[1] + k * strides[2];
        const basis = held.get(owners[place]);
        if (basis && basis.length >= dimension) continue;
        if (owners[place] === place) this.#nodes[place] = Math.min(this.#copies.push([]), this.#held.push(basis)) - 1;
        this.#nodes[place] = this.#nodes[owners[place]];
        this.#copies[this.#nodes[place]].push([patch, i, j, k]);
      }
    });
    this.analysis = analyze(this.#pattern(), dimension);
  }

  /** What `factor` takes at its peak. */
  get bytes(): number {
    return this.analysis.bytes + 8 * this.analysis.pattern.columns.length * this.#system.dimension ** 2;
  }

  factor(): this {
    const team = this.#team;
    const { pattern, unknowns } = this.analysis;
    if (unknowns === 0) return this;
    const cholesky = new Cholesky(team, this.analysis);
    this.#factor = { cholesky, work: team.allocate(unknowns) };
    team.frame(() => {
      const values = team.allocate(pattern.columns.length * this.#system.dimension ** 2);
      const slots = new Int32Array(pattern.size);
      team.each(Math.ceil(pattern.size / ROWS_OF_TASK), (task) => {
        const end = Math.min(pattern.size, (task + 1) * ROWS_OF_TASK);
        for (let node = task * ROWS_OF_TASK; node < end; node++) this.#fillRow(node, values, slots);
      });
      cholesky.factor(values);
    });
    return this;
  }

  apply(load: Float64Array, field: Float64Array): void {
    const [team, nodes] = [this.#team, this.#nodes];
    const { dimension, stride } = this.#system;
    const { cholesky, work = new Float64Array() } = this.#factor ?? {};
    team.each(1, () => {
      work.fill(0);
      for (let place = 0; place < nodes.length; place++) {
        if (nodes[place] < 0) continue;
        for (let axis = 0; axis < dimension; axis++)
          work[dimension * nodes[place] + axis] += load[axis * stride + place];
      }
      this.#held.forEach((basis, node) => {
        if (basis) release(work, dimension * node, 1, dimension, basis);
      });
    });
    cholesky?.solve(work, work);
    team.each(dimension, (axis) => {
      for (let place = 0; place < nodes.length; place++)
        field[axis * stride + place] = nodes[place] < 0 ? 0 : work[dimension * nodes[place] + axis];
    });
  }

  #pattern(): SparsePattern {
    const size = this.#copies.length;
    const { stencils } = this.#system;
    const most = stencils.reduce((sum, { axes: [u, v, w] }) => sum + pairCount(u) * pairCount(v) * pairCount(w), 0);
    const [starts, columns, seen] = [new Int32Array(size + 1), new Int32Array(most), new Int32Array(size).fill(-1)];
    this.#copies.forEach((copies, node) => {
      let count = starts[node];
      for (const [patch, i, j, k] of copies) {
        const { axes, strides, offset } = stencils[patch];
        const [u, v, w] = [axes[0].neighbours, axes[1].neighbours, axes[2].neighbours];
        for (let c = w[2 * k]; c < w[2 * k + 1]; c++) {
          for (let b = v[2 * j]; b < v[2 * j + 1]; b++) {
            for (let a = u[2 * i]; a < u[2 * i + 1]; a++) {
              const other = this.#nodes[offset + a + b * strides[1] + c * strides[2]];
              if (other < 0 || seen[other] === node) continue;
              seen[other] = node;
              columns[count++] = other;
            }
          }
        }
      }
      starts[node + 1] = count;
      columns.subarray(starts[node], count).sort();
    });
    return { size, starts, columns: columns.subarray(0, starts[size]) };
  }

  /** A held direction is cut off from the rest, and keeps a diagonal entry of the usual size. */
  #fillRow(node: number, values: Float64Array, slots: Int32Array): void {
    const { starts, columns } = this.analysis.pattern;
    const { dimension } = this.#system;
    const area = dimension * dimension;
    values.fill(0, area * starts[node], area * starts[node + 1]);
    for (let at = starts[node]; at < starts[node + 1]; at++) slots[columns[at]] = at;
    for (const copy of this.#copies[node]) this.#addCopy(copy, values, slots);
    const [own, diagonal] = [this.#held[node], area * slots[node]];
    const stiffness = values[diagonal];
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      const other = this.#held[columns[at]];
      for (let axis = 0; own && axis < dimension; axis++) release(values, area * at + axis, dimension, dimension, own);
      for (let axis = 0; other && axis < dimension; axis++)
        release(values, area * at + dimension * axis, 1, dimension, other);
    }
    for (const unit of own ?? []) {
      for (let entry = 0; entry < area; entry++)
        values[diagonal + entry] += stiffness * unit[Math.floor(entry / dimension)] * unit[entry % dimension];
    }
  }

  #addCopy([patch, i, j, k]: Copy, values: Float64Array, slots: Int32Array): void {
    const { stencils, dimension } = this.#system;
    const { axes, strides, offset, entries, lineLength, inLine } = stencils[patch];
    const [u, v, w] = axes;
    const [area, block] = [dimension * dimension, lineLength * pairCount(v)];
    for (let a = u.neighbours[2 * i]; a < u.neighbours[2 * i + 1]; a++) {
      const [forth, back] = [inLine(i, a), inLine(a, i)];
      for (let c = w.neighbours[2 * k]; c < w.neighbours[2 * k + 1]; c++) {
        for (let b = v.neighbours[2 * j]; b < v.neighbours[2 * j + 1]; b++) {
          const other = this.#nodes[offset + a + b * strides[1] + c * strides[2]];
          if (other < 0) continue;
          const own = pairOf(w, k, c) * area * block + pairOf(v, j, b) * lineLength + forth;
          const mirrored = pairOf(w, c, k) * area * block + pairOf(v, b, j) * lineLength + back;
          for (let row = 0, at = area * slots[other]; row < dimension; row++) {
            for (let column = 0; column < dimension; column++, at++) {
              if (forth >= 0) values[at] += entries[own + (dimension * row + column) * block];
              if (back >= 0) values[at] += entries[mirrored + (dimension * column + row) * block];
            }
          }
        }
      }
    }
  }
}
