import { InputError } from "../../../base/errors.ts";
import type { Convergence, Stopping } from "../../../numerics/linear/conjugate-gradients.ts";
import type { PlanAxis } from "../plan/plan.ts";

/** What the iteration has left of the balance of flows, in the units of a load. */
export interface Balance {
  /** The sum of the residual's magnitudes. */
  leftover: number;
  /** About what flows through the body. */
  flow: number;
  /** About the leftover that rounding the matrix causes. */
  rounding(): number;
}

export interface Settling extends Stopping {
  /** The share of the flow that may be left over. */
  imbalance: number;
  /** Whether the user asked for the tolerance. */
  given: boolean;
}

/** Rounding errors come to this many times their estimate. */
const MARGIN = 16;
/** A first guess whose residual is within this factor of rounding was as good as the solution. */
const LUCKY_GUESS = 1e5;

/** About the sum of the diagonal of a direction's stiffness matrix. */
export const stiffnessTrace = ({ breaks }: PlanAxis): number =>
  breaks.subarray(1).reduce((sum, end, element) => sum + 1 / (end - breaks[element]), 0);

export const roundingWarning = (share: number): string =>
  `rounding may put the figures out by ${share < 1 ? `${Number((100 * share).toPrecision(1))}%` : "their whole size"}, ` +
  "since some part conducts far better across its elements than heat flows through the body. Make the thinnest " +
  "layer thicker at the same resistance, or lessen the contrast in conductivity";

/**
 * Iterates until the residual is small against that of the first guess, and against the flow too. The first alone
 * misleads both ways: beside a stiff film or a thin layer it is huge, and where the guess is right it is only rounding.
 */
export function settle(
  iterate: (stopping: Stopping) => Convergence,
  balance: () => Balance,
  { tolerance, acceptable, maxIterations, imbalance, given }: Settling,
): Convergence & { rounding: number } {
  let [iterations, residual, reduction] = [0, 1, tolerance];
  for (;;) {
    const pass = iterate({ tolerance: reduction, acceptable: Infinity, maxIterations: maxIterations - iterations });
    iterations += pass.iterations;
    residual *= pass.residual;
    const { leftover, flow, rounding } = balance();
    const met = residual <= acceptable;
    if (leftover === 0 || (met && leftover <= imbalance * flow)) return { iterations, residual, rounding: 0 };
    const floor = rounding();
    const stalled = pass.residual > 0.5 || iterations >= maxIterations;
    const atFloor = leftover <= MARGIN * floor;
    const excused = atFloor && (!given || leftover <= LUCKY_GUESS * floor * residual);
    if (excused || (met && (stalled || atFloor))) {
      const share = flow > 0 ? leftover / flow : 0;
      return {
        iterations,
        residual: met ? residual : Math.min(residual, share),
        rounding: flow > 0 ? floor / flow : 0,
      };
    }
    if (stalled) {
      const remedy =
        iterations >= maxIterations ? "raise solver.maxIterations or" : "rounding allows no less, so raise";
      throw new InputError(
        `the solver did not converge: the relative residual is ${residual.toExponential(1)} after ${iterations} ` +
          `iterations, not ${tolerance.toExponential(1)}; ${remedy} solver.tolerance`,
      );
    }
    const wanted = Math.max(imbalance * flow, floor) / leftover / 10;
    reduction = Math.max(1e-9, Math.min(0.1, wanted, met ? 1 : tolerance / residual));
  }
}
