import type { Team } from "../threads/team.ts";

export const asIntegers = ({ buffer, byteOffset }: Float64Array, count: number): Int32Array =>
  new Int32Array(buffer, byteOffset, count);

/** A copy in the team's memory, where kernels can reach it. A team call. */
export function sharedIntegers(team: Team, values: Int32Array): Int32Array {
  const copy = asIntegers(team.allocate(Math.ceil(values.length / 2)), values.length);
  team.each(1, () => copy.set(values));
  return copy;
}
