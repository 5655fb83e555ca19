import type { Probe } from "../../../spaces/space.ts";
import { lengthsOf } from "./first-mesh.ts";
import type { Cut, Grading } from "./grading.ts";
import { NARROWEST } from "./marking.ts";

/** Each element towards a probe is this many times narrower than the last. */
const RATIO = 1.8;
const MOST_LAYERS = 8;

/** The element at a probe, along one direction. */
interface Span extends Cut {
  start: number;
  end: number;
  /** In the model's unit. */
  length: number;
  /** Whether the probe is on an end of its patch. */
  outermost: boolean;
}

function spansAt(grading: Grading, { patch, at }: Probe): Span[] {
  const lengths = lengthsOf(grading.spec.model.patches[patch]);
  return at.flatMap((t, axis) => {
    const place = grading.locate(3 * patch + axis, t);
    if (!place) return [];
    const breaks = grading.breaksOf(place.chain);
    const start = breaks.findLast((knot) => knot < place.station - NARROWEST) ?? place.station;
    const end = breaks.find((knot) => knot > place.station + NARROWEST) ?? place.station;
    const length = (lengths[axis] * (end - start)) / grading.chains[place.chain].spans;
    return [{ ...place, start, end, length, outermost: Math.min(t, 1 - t) <= NARROWEST }];
  });
}

/**
 * Grades the mesh towards the probes. The stress under a surface can change within the thinnest side of an element, in
 * a layer that a long element does not show, so there the grading goes down to that size.
 */
export function focused(grading: Grading, probes: Probe[], reach: "all directions" | "under surfaces"): Grading {
  const cuts = probes.flatMap((probe) => {
    const spans = spansAt(grading, probe);
    const thinnest = Math.min(...spans.map(({ length }) => length));
    return spans.flatMap(({ chain, station, start, end, length, outermost }) => {
      const deep = Math.min(MOST_LAYERS, 1 + Math.round(Math.log(length / thinnest) / Math.log(RATIO)));
      const layers = outermost ? deep : Number(reach === "all directions");
      const steps = Array.from({ length: layers }, (_, layer) => RATIO ** -(layer + 1));
      return [start, end]
        .filter((knot) => Math.abs(knot - station) > (end - start) / 4)
        .flatMap((knot) => steps.map((step) => step * (knot - station)))
        .flatMap((offset) => (Math.abs(offset) > NARROWEST ? [{ chain, station: station + offset }] : []));
    });
  });
  return grading.cut(cuts);
}
