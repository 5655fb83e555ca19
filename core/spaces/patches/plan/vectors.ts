import type { Address } from "../../../numerics/kernels/address.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import type { VectorAlgebra } from "../../../numerics/linear/vector-algebra.ts";
import { overChunks } from "../../../numerics/threads/chunks.ts";
import type { Team } from "../../../numerics/threads/team.ts";
import type { Plan } from "./plan.ts";

/** The stencil kernel reads a little way past a vector's last line. */
const TAIL = 16;

/**
 * Vectors in a plan's layout, worked on by a whole team. A field has the same value at every place of a glued unknown.
 * A load is the sum of what it holds at those places, so the product of a field and a load needs no exchange.
 */
export class Vectors implements VectorAlgebra {
  readonly length: number;
  readonly #team: Team;
  readonly #plan: Plan;

  constructor(team: Team, plan: Plan) {
    this.#team = team;
    this.#plan = plan;
    this.length = plan.offsets[plan.offsets.length - 1];
  }

  create(): Float64Array {
    return this.#team
      .allocate(this.length + TAIL)
      .fill(0, this.length)
      .subarray(0, this.length);
  }

  clear(out: Float64Array): Float64Array {
    this.#run((count, at) => void this.#team.kernels.clear(count, at(out)));
    return out;
  }

  copy(out: Float64Array, source: Float64Array): void {
    overChunks(this.#team, this.length, (first, count) => void out.set(source.subarray(first, first + count), first));
  }

  combine(out: Float64Array, a: Float64Array, factor: number, b: Float64Array): void {
    this.#run((count, at) => void this.#team.kernels.combine(count, at(out), at(a), factor, at(b)));
  }

  /** out = a · b, entry by entry. */
  scale(out: Float64Array, a: Float64Array, b: Float64Array): void {
    this.#run((count, at) => void this.#team.kernels.scale(count, at(out), at(a), at(b)));
  }

  dot(a: Float64Array, b: Float64Array): number {
    return this.#run((count, at) => this.#team.kernels.dot(count, at(a), at(b)));
  }

  /** Moves all of each glued unknown's load to its first place. */
  gather(load: Float64Array): void {
    const { starts, items } = this.#plan.copies;
    overChunks(this.#team, starts.length - 1, (first, count): undefined => {
      for (let group = first; group < first + count; group++) {
        const owner = items[starts[group]];
        for (let item = starts[group] + 1; item < starts[group + 1]; item++) {
          load[owner] += load[items[item]];
          load[items[item]] = 0;
        }
      }
    });
  }

  restrict(load: Float64Array): void {
    this.gather(load);
    const { fixed } = this.#plan;
    overChunks(this.#team, fixed.length, (first, count): undefined => {
      for (let index = first; index < first + count; index++) load[fixed[index]] = 0;
    });
  }

  #run(work: (count: number, at: (vector: Float64Array) => Address) => number | undefined): number {
    return overChunks(this.#team, this.length, (first, count) => work(count, (vector) => addressOf(vector, first)));
  }
}
