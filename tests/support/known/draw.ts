import { seededRandom } from "../../../core/base/random.ts";

export type Draw = ReturnType<typeof drawOf>;

/** Random choices. The members of one seed make the same choices, with numbers that differ by up to a factor of 1.6. */
export function drawOf(seed: number, member: number) {
  const [family, own] = [seededRandom(seed), seededRandom(seed, member)];
  const stray = () => (member === 0 ? 0 : own(-1, 1));
  return {
    pick: <T>(...choices: T[]): T => choices[Math.floor(family(0, choices.length))],
    chance: (share: number) => family() < share,
    between: (low: number, high: number) =>
      Math.min(high, Math.max(low, family(low, high) + 0.15 * (high - low) * stray())),
    /** Even in its logarithm. */
    size: (low: number, high: number) => low * (high / low) ** family() * 1.6 ** stray(),
  };
}
