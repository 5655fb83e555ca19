import { InputError } from "../../base/errors.ts";
import { seededRandom } from "../../base/random.ts";
import type { Convergence } from "../linear/conjugate-gradients.ts";
import { type Pencil, SearchSpace } from "./search-space.ts";

export interface Eigenpairs extends Convergence {
  /** Rising. Fewer than were asked for where there are no more unknowns. */
  values: number[];
  /** Orthonormal in the mass. */
  fields: Float64Array[];
}

/** Vectors beyond those wanted, which keep the last of them from stalling among close values. */
const GUARDS = 3;
/** In blocks: the basis that is let grow, and what is kept of it. */
const WIDEST = 4;
const KEPT = 2;
/** A correction need only point the right way. */
const ROUGH = 0.03;
const MOST_ROUNDS = 200;
/** What is accepted where rounding lets the basis grow no further, or the error has not halved in some rounds. */
const ROUNDING_ERROR = 1e-5;
const PATIENCE = 10;

/**
 * The lowest pairs, by the block Davidson method with thick restarts. The block is random at first and wider than
 * `count`, so it holds a part of every mode, however often a value repeats. `tolerance` bounds r · K⁻¹ r / value of each
 * residual r, which is about the relative error of that value.
 */
export function lowestModes(pencil: Pencil, count: number, tolerance: number): Eigenpairs {
  const { vectors, mass } = pencil;
  const space = new SearchSpace(pencil);
  const block = count + GUARDS;
  const [load, noise] = [vectors.create(), vectors.create()];
  let iterations = 0;
  const solved = (): Float64Array => {
    const field = space.take();
    iterations += pencil.invert(load, field, ROUGH).iterations;
    return field;
  };
  const random = seededRandom(count);
  for (let start = 0; start < block; start++) {
    // Every thread writes the same numbers, and none does while another still reads the last ones.
    vectors.dot(noise, vectors.clear(noise));
    for (let at = 0; at < noise.length; at++) noise[at] = random(-1, 1);
    vectors.dot(noise, noise);
    mass.apply(noise, load);
    space.add(solved());
  }

  /** For each place in the order, the value that it had when it was found good, and its error. */
  const settled: { value: number; error: number }[] = [];
  let progress = { error: Infinity, round: 0 };
  for (let round = 0; round < MOST_ROUNDS; round++) {
    if (space.size + block > WIDEST * block) space.shrinkTo(space.ritzPairs().slice(0, KEPT * block));
    const pairs = space.ritzPairs().slice(0, block);
    let [worst, grown] = [0, false];
    for (const [index, pair] of pairs.entries()) {
      const { value } = pair;
      if (index >= count && worst <= tolerance) break;
      let { error } = settled[index] ?? {};
      if (!(Math.abs(settled[index]?.value - value) <= tolerance * value)) {
        space.addTo(space.addTo(vectors.clear(load), "stiff", pair), "heavy", pair, -value);
        vectors.restrict(load);
        const correction = solved();
        error = Math.abs(vectors.dot(correction, load) / value);
        if (error <= tolerance) settled[index] = { value, error };
        grown = space.add(correction) || grown;
      }
      if (index < count) worst = Math.max(worst, error);
    }
    if (worst < progress.error / 2) progress = { error: worst, round };
    const stalled = !grown || round >= progress.round + PATIENCE;
    if (worst <= tolerance || (stalled && worst <= ROUNDING_ERROR)) {
      const best = space.ritzPairs().slice(0, count);
      return {
        values: best.map(({ value }) => value),
        fields: space.shrinkTo(best),
        iterations,
        residual: Math.sqrt(worst),
      };
    }
    if (!grown) break;
  }
  throw new InputError("the natural frequencies did not converge; lower physics.count, or raise solver.tolerance");
}
