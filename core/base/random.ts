/** Gives the next number, uniform from `low` (default 0) up to but not including `high` (default 1). */
export type Random = (low?: number, high?: number) => number;

/** Spreads every bit of a 32-bit word over all the others. */
function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}

const GOLDEN_STEP = 0x9e3779b9;

/** A scrambled counter. The same whole-number seeds give the same sequence on every machine. Not for secrets. */
export function seededRandom(...seeds: number[]): Random {
  let state = seeds.reduce((mixed, seed) => scramble(mixed + GOLDEN_STEP + scramble(seed)), 0);
  return (low = 0, high = 1) => {
    state = (state + GOLDEN_STEP) >>> 0;
    return low + ((high - low) * scramble(state)) / 2 ** 32;
  };
}
