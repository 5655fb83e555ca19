import { addressOf } from "../../../numerics/kernels/kernels.ts";
import type { VectorAlgebra } from "../../../numerics/linear/vector-algebra.ts";
import { overChunks } from "../../../numerics/threads/chunks.ts";
import type { Team } from "../../../numerics/threads/team.ts";

/** Vectors with one place for each unknown, none of which is held. */
export class PlainVectors implements VectorAlgebra {
  readonly length: number;
  readonly #team: Team;

  constructor(team: Team, length: number) {
    this.#team = team;
    this.length = length;
  }

  create(): Float64Array {
    return this.#team.allocate(this.length);
  }

  clear(out: Float64Array): Float64Array {
    overChunks(this.#team, this.length, (first, count) => void out.fill(0, first, first + count));
    return out;
  }

  copy(out: Float64Array, source: Float64Array): void {
    overChunks(this.#team, this.length, (first, count) => void out.set(source.subarray(first, first + count), first));
  }

  combine(out: Float64Array, a: Float64Array, factor: number, b: Float64Array): void {
    overChunks(this.#team, this.length, (first, count): undefined => {
      this.#team.kernels.combine(count, addressOf(out, first), addressOf(a, first), factor, addressOf(b, first));
    });
  }

  dot(a: Float64Array, b: Float64Array): number {
    const { kernels } = this.#team;
    return overChunks(this.#team, this.length, (first, count) =>
      kernels.dot(count, addressOf(a, first), addressOf(b, first)),
    );
  }

  restrict(): void {}
}
