import { InputError } from "../../base/errors.ts";
import { parseExpression } from "../../base/expression/parse.ts";
import { nodesOf } from "../../base/expression/tree.ts";
import type { Formula } from "../../base/field.ts";
import { seededRandom } from "../../base/random.ts";

export const MAX_SWEEP_CASES = 100_000;
const ANY_VARIABLE = { time: true, state: true };

export type Parameters = Record<string, number>;

/** With neither `count` nor `step`, it is sampled by the Latin hypercube. */
export interface Range {
  from: number;
  to: number;
  count?: number;
  step?: number;
}

export type Values = number | number[] | Range;

export interface Sampling {
  latinHypercube: number;
  seed: number;
}

/** Parameters that change together, and their values at each of `count` settings. */
interface Factor {
  names: string[];
  count: number;
  at(index: number): number[];
}

export const isSampled = (values: Values): values is Range =>
  typeof values === "object" && !Array.isArray(values) && values.count === undefined && values.step === undefined;

/** Which of `names` the formulas use. */
export function parametersIn(formulas: Formula[], names: string[]): string[] {
  const pending = formulas.flatMap((formula) =>
    typeof formula === "string" ? parseExpression(formula, names, ANY_VARIABLE) : [],
  );
  const nodes = nodesOf(pending);
  return names.filter((name) => nodes.some((node) => node.kind === "parameter" && node.name === name));
}

function factorOf(name: string, values: Values): Factor {
  if (typeof values === "number") return { names: [name], count: 1, at: () => [values] };
  if (Array.isArray(values)) return { names: [name], count: values.length, at: (index) => [values[index]] };
  const { from, to, step } = values;
  const count = values.count ?? Math.floor((to - from) / Number(step) + 1e-9) + 1;
  const stride = step ?? (to - from) / Math.max(1, count - 1);
  // Rounded at the scale of the range, so that steps of 0.1 pass through 0 and 0.3 exactly.
  const decimals = Math.min(100, Math.max(0, 13 - Math.floor(Math.log10(Math.max(Math.abs(from), Math.abs(to))))));
  return { names: [name], count, at: (index) => [Number((from + index * stride).toFixed(decimals))] };
}

/** Each range is cut into as many strata as there are samples, and every stratum gets one. */
function latinHypercube(ranges: [string, Range][], { latinHypercube: count, seed }: Sampling): Factor {
  const column = ([, { from, to }]: [string, Range], index: number): number[] => {
    const random = seededRandom(seed, index);
    const strata = Array.from({ length: count }, (_, stratum) => ({
      t: (stratum + random()) / count,
      order: random(),
    }));
    return strata.sort((a, b) => a.order - b.order).map(({ t }) => from + t * (to - from));
  };
  let columns: number[][] | undefined;
  const at = (index: number): number[] => {
    columns ??= ranges.map(column);
    return columns.map((values) => values[index]);
  };
  return { names: ranges.map(([name]) => name), count, at };
}

/**
 * Every combination of the parameters' values, to be solved on each of `shapes`. Those in `slowFirst` vary slowest, in
 * that order.
 */
export function combinationsOf(
  declared: Record<string, Values>,
  sampling: Sampling | undefined,
  slowFirst: string[],
  shapes: number,
): Parameters[] {
  const entries = Object.entries(declared);
  const factors = entries.flatMap(([name, values]) => (isSampled(values) ? [] : factorOf(name, values)));
  if (sampling)
    factors.push(
      latinHypercube(
        entries.filter((entry): entry is [string, Range] => isSampled(entry[1])),
        sampling,
      ),
    );
  const count = factors.reduce((product, factor) => product * factor.count, 1);
  if (count > 1 && count * shapes > MAX_SWEEP_CASES) {
    const [asked, most] = [count * shapes, MAX_SWEEP_CASES].map((cases) =>
      cases.toLocaleString("en-US", { notation: cases < 1e15 ? "standard" : "scientific" }),
    );
    throw new InputError(
      `parameters: the sweep has ${asked} cases, and the limit is ${most}. Take fewer values, or use sampling.latinHypercube`,
    );
  }
  const order = [...slowFirst, ...Object.keys(declared)];
  const rank = ({ names }: Factor): number => Math.min(...names.map((name) => order.indexOf(name)));
  factors.sort((a, b) => rank(b) - rank(a));
  return Array.from({ length: count }, (_, index) => {
    const values = new Map<string, number>();
    let rest = index;
    for (const factor of factors) {
      for (const [at, value] of factor.at(rest % factor.count).entries()) values.set(factor.names[at], value);
      rest = Math.floor(rest / factor.count);
    }
    return Object.fromEntries(entries.map(([name]) => [name, Number(values.get(name))]));
  });
}
