import { createHash } from "node:crypto";
import type { Parameters } from "./sweep.ts";

/** The cases that a model is learnt from, and what it may cost. It does not depend on the order of the cases. */
export interface Syllabus {
  /** Those that are surveyed: the ones with a parameter's least or greatest value, and a random sample. */
  candidates: Parameters[];
  /** A further random sample, for audits. */
  spares: Parameters[];
  /** How many cases the sweep has, leaving out repeats. */
  count: number;
}

/** With fewer, training costs about as much as it saves. */
export const FEWEST_CASES = 60;
const CANDIDATES = { fewest: 40, most: 256, share: 1 / 10 };
const MOST_SPARES = 96;

export const keyOfCase = (parameters: Parameters = {}): string => JSON.stringify(parameters);

/** Nothing where the cases are too few. */
export function syllabusOf(cases: Parameters[]): Syllabus | undefined {
  const distinct = new Map(cases.map((parameters) => [keyOfCase(parameters), parameters]));
  const count = distinct.size;
  if (count < FEWEST_CASES) return undefined;
  const shuffled = [...distinct]
    .map(([key, parameters]) => ({ parameters, hash: createHash("sha1").update(key).digest().readUIntBE(0, 6) }))
    .sort((a, b) => a.hash - b.hash)
    .map(({ parameters }) => parameters);
  const extremes = Object.keys(shuffled[0]).flatMap((name) =>
    [1, -1].map((sign) => shuffled.reduce((best, each) => (sign * each[name] > sign * best[name] ? each : best))),
  );
  const { fewest, most, share } = CANDIDATES;
  const wanted = Math.max(fewest, Math.min(most, Math.round(share * count), Math.round(3 * Math.sqrt(count))));
  const candidates = new Set([...shuffled.slice(0, wanted), ...extremes.slice(0, wanted)]);
  const spares = shuffled.filter((parameters) => !candidates.has(parameters)).slice(0, MOST_SPARES);
  return { candidates: [...candidates], spares, count };
}
