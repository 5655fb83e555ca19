import { addressOf } from "../../../numerics/kernels/kernels.ts";
import { shiftPowers } from "../basis/powers.ts";
import type { Integrator } from "../integration/integrator.ts";
import { NODE_PLACES, NODES } from "../integration/tables.ts";

const MOMENT_STRIDES = [25, 5, 1];
/** In the unit cube. Below it, the moments about a piece's middle are only rounding. */
const LEAST_VARIANCE = 1e-4;
/** The tip of a corner lies at 2.2. Beyond is only a film with no volume, on which a cubic would grow at no cost. */
const REACH = 2.3;

/** Along each axis, the cubic that quadratic splines miss: t (t² - 1) less its mean, where t spans about -1 to 1 on a piece. */
export class Cubics {
  /** The integral of the square of each one's slope, in the unit cube. */
  readonly steepness = new Float64Array(3);
  readonly #middles = new Float64Array(3);
  readonly #scales = new Float64Array(3);
  readonly #means = new Float64Array(3);
  readonly #integrator: Integrator;
  readonly #matrices: Float64Array;
  /** Of the piece, about its middle. */
  readonly #moments: Float64Array;

  constructor(integrator: Integrator) {
    this.#integrator = integrator;
    this.#matrices = integrator.team.scratch.take(75);
    this.#moments = integrator.team.scratch.take(NODES);
  }

  /** Takes up the integrator's piece. */
  fit(): void {
    const moments = this.#moments;
    this.#middles.fill(0);
    this.#takeMoments();
    const volume = moments[0];
    for (let axis = 0; axis < 3; axis++) this.#middles[axis] = moments[MOMENT_STRIDES[axis]] / volume;
    this.#takeMoments();
    for (let axis = 0; axis < 3; axis++) {
      const stride = MOMENT_STRIDES[axis];
      const square = 1 / (3 * Math.max(moments[2 * stride] / volume, LEAST_VARIANCE));
      this.#scales[axis] = Math.sqrt(square);
      this.#means[axis] = (square * this.#scales[axis] * moments[3 * stride]) / volume;
      this.steepness[axis] =
        square * (9 * square * square * moments[4 * stride] - 6 * square * moments[2 * stride] + volume);
    }
  }

  at(axis: number, place: number): number {
    const t = Math.max(-REACH, Math.min(REACH, (place - this.#middles[axis]) * this.#scales[axis]));
    return t * (t * t - 1) - this.#means[axis];
  }

  /** Writes `factor` times the integrals of a polynomial, which it spoils, with the three. Fifth moments count as zero. */
  test(powers: Float64Array, factor: number, out: Float64Array, at: number): void {
    const moments = this.#moments;
    shiftPowers(powers, this.#middles);
    for (let axis = 0; axis < 3; axis++) {
      const stride = MOMENT_STRIDES[axis];
      let [plain, linear, cubic] = [0, 0, 0];
      for (let a = 0, slot = 0; a < 3; a++) {
        for (let b = 0; b < 3; b++) {
          for (let c = 0; c < 3; c++, slot++) {
            const moment = 25 * a + 5 * b + c;
            plain += powers[slot] * moments[moment];
            linear += powers[slot] * moments[moment + stride];
            if ((axis === 0 ? a : axis === 1 ? b : c) < 2) cubic += powers[slot] * moments[moment + 3 * stride];
          }
        }
      }
      const scale = this.#scales[axis];
      out[at + axis] = factor * (scale * (scale * scale * cubic - linear) - this.#means[axis] * plain);
    }
  }

  #takeMoments(): void {
    const matrices = this.#matrices;
    for (let axis = 0, at = 0; axis < 3; axis++) {
      for (let node = 0; node < 5; node++) {
        const place = NODE_PLACES[node] - this.#middles[axis];
        for (let degree = 0, power = 1; degree < 5; degree++, power *= place) matrices[at++] = power;
      }
    }
    const base = addressOf(matrices);
    this.#integrator.product(
      5,
      5,
      base,
      base + 200,
      base + 400,
      this.#integrator.piece.weights,
      addressOf(this.#moments),
    );
  }
}
