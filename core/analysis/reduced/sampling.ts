import { joined } from "./joined.ts";
import { pose, solveThrough } from "./posing.ts";
import { type ByPart, byPart, PARTS, Sampler, type Traits } from "./signature.ts";
import { type Parameters, type Posed, type Sweep, unlessDoubtful } from "./sweep.ts";

/** One part of a case: each term's key and its number of samples, and the samples of one term after another. */
export interface Terms {
  keys: Int32Array;
  counts: Int32Array;
  samples: Float64Array;
}

/** A case's coefficients at the sites. */
export interface Sampled extends Traits {
  kind: Posed["kind"];
  terms: ByPart<Terms>;
}

function sampleCase(sweep: Sweep, sampler: Sampler, parameters: Parameters, dense: boolean): Sampled | undefined {
  const found = byPart(() => new Map<number, Float64Array>());
  const traits = unlessDoubtful(() =>
    sweep.quickly(parameters, dense, (space, sites) => {
      const posed = pose(sweep, space, parameters);
      const own = sampler.sample(posed, sites, space.bodies, (part, key, count) => {
        const samples = found[part].get(key) ?? new Float64Array(count);
        found[part].set(key, samples);
        return [samples, 0];
      });
      return { ...own, kind: posed.kind };
    }),
  );
  const terms = byPart((part) => ({
    keys: Int32Array.from(found[part].keys()),
    counts: Int32Array.from(found[part].values(), ({ length }) => length),
    samples: joined([...found[part].values()]),
  }));
  const finite = Number.isFinite(traits?.level) && PARTS.every((part) => terms[part].samples.every(Number.isFinite));
  return traits && finite ? { ...traits, terms } : undefined;
}

/** Nothing for a case that is doubtful or at fault. Unless `dense`, it stops at one that varies in space. */
export function sampleCases(sweep: Sweep, cases: Parameters[], dense: boolean): (Sampled | undefined)[] {
  const sampler = new Sampler(sweep);
  const all: (Sampled | undefined)[] = [];
  for (const parameters of cases) {
    all.push(sampleCase(sweep, sampler, parameters, dense));
    if (all.at(-1)?.varies && !dense) break;
  }
  return all;
}

/** Whether the physics gets to its row with one linear solve. */
export function isLinear(sweep: Sweep, parameters: Parameters): boolean {
  const result = unlessDoubtful(() =>
    sweep.quickly(parameters, false, (space) =>
      solveThrough(sweep, space, parameters, ({ kind }) => ({
        field: sweep.team.scratch.take((kind === "scalar" ? 1 : 3) * space.vectors.length).fill(0),
        ...{ mean: 0, energy: 0, supplied: 0, dilationWork: 0, iterations: 0, residual: 0 },
        seconds: { assemble: 0, solve: 0 },
      })),
    ),
  );
  return result !== undefined;
}
