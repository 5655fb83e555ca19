import type { Machine } from "../../numerics/kernels/linear-map.ts";
import { Growth } from "./growth.ts";
import { noveltyOrder } from "./novelty.ts";
import type { Sampled } from "./sampling.ts";
import { type ByPart, byPart, PARTS } from "./signature.ts";
import type { Span } from "./span.ts";
import type { Parameters } from "./sweep.ts";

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
  candidates: (Sampled & { parameters: Parameters })[];
  /** Of the misfit. */
  tolerance: number;
  mostAnchors: number;
}

/** An anchor also joins the spans that it misses by this share of the tolerance, since it is paid for. */
const WORTH_JOINING = 0.05;
/** This share of the candidates may stay outside the spans, to be solved in full. */
const STRAGGLERS = 0.03;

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
  const order = noveltyOrder(
    machine,
    byPart((part) => growths[part].samples),
    candidates.map(({ parameters }) => parameters),
    lifts,
  );
  return { kind, jumps, dense: candidates.some(({ varies }) => varies), spans, anchors, order };
}
