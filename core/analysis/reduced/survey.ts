import { addressOf } from "../../numerics/kernels/kernels.ts";
import type { Machine } from "../../numerics/kernels/linear-map.ts";
import { Growth } from "./growth.ts";
import type { Sampled } from "./sampling.ts";
import { type ByPart, byPart, PARTS } from "./signature.ts";
import type { Span } from "./span.ts";

/** What the coefficients of a sweep's cases have in common, found without solving any. */
export interface Survey extends Pick<Sampled, "kind" | "jumps"> {
  /** Whether some coefficient varies in space. */
  dense: boolean;
  spans: ByPart<Span>;
  /** The candidate behind each anchor. */
  anchors: number[];
  /** All candidates, each as unlike those before it as can be. */
  order: number[];
}

export interface SurveyRequest {
  /** At least three, with the same jumps. */
  candidates: Sampled[];
  /** Of the misfit. */
  tolerance: number;
  mostAnchors: number;
}

/** An anchor also joins the spans that it misses by this share of the tolerance, since it is paid for. */
const WORTH_JOINING = 0.05;
/** This share of the candidates may stay outside the spans, to be solved in full. */
const STRAGGLERS = 0.03;
/** So many samples of a part place a case among the others. */
const LANDMARKS = 96;

/** A point for each case, such that cases with like solutions lie close: materials count by ratio, loads by direction. */
function placesOf({ scratch }: Machine, growths: ByPart<Growth>): Float64Array[] {
  const summed = (samples: Float64Array, term: (sample: number) => number): Float64Array => {
    const sums = new Float64Array(LANDMARKS);
    const share = Math.min(1, LANDMARKS / samples.length);
    for (let at = 0; at < samples.length; at++) sums[Math.floor(at * share)] += share * term(samples[at]);
    return sums;
  };
  return growths.matrix.samples.map((matrix, index) => {
    const place = scratch.take(3 * LANDMARKS);
    place.set(summed(matrix, (sample) => Math.log(Math.abs(sample) + 1e-12) / Math.sqrt(LANDMARKS)));
    for (const [at, part] of (["load", "lift"] as const).entries()) {
      const sums = summed(growths[part].samples[index], (sample) => sample);
      const size = Math.hypot(...sums) || 1;
      place.set(
        sums.map((sum) => sum / size),
        (at + 1) * LANDMARKS,
      );
    }
    return place;
  });
}

/** Farthest-point order, which starts with `first`. */
function spreadOrder({ kernels, scratch }: Machine, places: Float64Array[], first: number[]): number[] {
  const gaps = places.map(() => Infinity);
  const step = scratch.take(places[0].length);
  return places.map((_, turn) => {
    const next = first[turn] ?? gaps.indexOf(Math.max(...gaps));
    gaps[next] = -1;
    for (let index = 0; index < places.length; index++) {
      if (gaps[index] <= 0) continue;
      kernels.combine(step.length, addressOf(step), addressOf(places[index]), -1, addressOf(places[next]));
      gaps[index] = Math.min(gaps[index], kernels.dot(step.length, addressOf(step), addressOf(step)));
    }
    return next;
  });
}

/** Chooses anchors one by one, each the candidate that the others explain worst. Nothing where too many are needed. */
export function survey(machine: Machine, { candidates, tolerance, mostAnchors }: SurveyRequest): Survey | undefined {
  const growths = byPart(
    (part) =>
      new Growth(
        machine,
        part,
        candidates.map(({ terms }) => terms[part]),
      ),
  );
  const anchors: number[] = [];
  for (;;) {
    const misfits = candidates.map((_, index) => Math.max(...PARTS.map((part) => growths[part].misfits[index])));
    const outside = misfits.filter((misfit) => misfit > tolerance).length;
    if (outside === 0) break;
    if (anchors.length >= Math.min(mostAnchors, candidates.length / 2)) {
      if (outside <= STRAGGLERS * candidates.length) break;
      return undefined;
    }
    const worst = misfits.indexOf(Math.max(...misfits));
    for (const growth of Object.values(growths))
      if (growth.misfits[worst] > WORTH_JOINING * tolerance) growth.add(worst, anchors.length);
    anchors.push(worst);
  }
  const spans = byPart((part) => growths[part].finished());
  const [{ kind, jumps }, lifts] = [candidates[0], spans.lift.anchors.map((anchor) => anchors[anchor])];
  const order = spreadOrder(machine, placesOf(machine, growths), lifts.length > 0 ? lifts : anchors.slice(0, 1));
  return { kind, jumps, dense: candidates.some(({ varies }) => varies), spans, anchors, order };
}
