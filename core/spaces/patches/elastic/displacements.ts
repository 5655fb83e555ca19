import type { VectorAlgebra } from "../../../numerics/linear/vector-algebra.ts";
import { overChunks } from "../../../numerics/threads/chunks.ts";
import type { Workspace } from "../assembly/workspace.ts";
import { Vectors } from "../plan/vectors.ts";
import type { Supports } from "./supports.ts";

/** Zeros after each component, since the stencil kernel reads a little way past a last line. */
const GAP = 16;

/** Vectors that hold one scalar vector of the plan for each component: two on a planar shape, and else three. */
export class Displacements implements VectorAlgebra {
  readonly length: number;
  readonly dimension: number;
  /** From one component to the next. */
  readonly stride: number;
  readonly #workspace: Workspace;
  readonly #supports: Supports;
  readonly #flat: Vectors;

  constructor(workspace: Workspace, supports: Supports, dimension: number) {
    const { team, plan, vectors } = workspace;
    this.dimension = dimension;
    this.stride = vectors.length + GAP;
    this.length = dimension * this.stride;
    this.#workspace = workspace;
    this.#supports = supports;
    this.#flat = new Vectors(team, { ...plan, offsets: Int32Array.of(0, this.length) });
  }

  componentsOf(vector: Float64Array): Float64Array[] {
    return Array.from({ length: this.dimension }, (_, axis) =>
      vector.subarray(axis * this.stride, (axis + 1) * this.stride - GAP),
    );
  }

  create(): Float64Array {
    return this.clear(this.#flat.create());
  }

  clear(out: Float64Array): Float64Array {
    return this.#flat.clear(out);
  }

  copy(out: Float64Array, source: Float64Array): void {
    this.#flat.copy(out, source);
  }

  combine(out: Float64Array, a: Float64Array, factor: number, b: Float64Array): void {
    this.#flat.combine(out, a, factor, b);
  }

  dot(a: Float64Array, b: Float64Array): number {
    return this.#flat.dot(a, b);
  }

  restrict(load: Float64Array): void {
    const { team, layouts, vectors } = this.#workspace;
    for (const component of this.componentsOf(load)) {
      if (this.dimension === 2) {
        team.each(layouts.length, (patch) => {
          const { offset, length, strides } = layouts[patch];
          for (let place = offset + length - 1; place >= offset + strides[2]; place--) {
            component[place - strides[2]] += component[place];
            component[place] = 0;
          }
        });
      }
      vectors.gather(component);
    }
    this.release(load);
  }

  /** Takes the held directions out of a field or a load. */
  release(vector: Float64Array): void {
    const { nodes } = this.#supports;
    const { dimension, stride } = this;
    overChunks(this.#workspace.team, nodes.length, (first, count): undefined => {
      for (let node = first; node < first + count; node++) {
        const { places, basis } = nodes[node];
        for (const place of places) {
          for (const unit of basis) {
            let share = 0;
            for (let axis = 0; axis < dimension; axis++) share += unit[axis] * vector[axis * stride + place];
            for (let axis = 0; axis < dimension; axis++) vector[axis * stride + place] -= share * unit[axis];
          }
        }
      }
    });
  }
}
