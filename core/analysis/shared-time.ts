import { secondsSince } from "../base/clock.ts";
import type { Result } from "../physics/seam/problem.ts";

/** Charges the first result with all the time since `start` that the others have not used themselves. */
export function chargeFirst([first, ...others]: Result[], start: number): void {
  first.seconds.total = others.reduce((left, { seconds }) => left - seconds.total, secondsSince(start));
}
