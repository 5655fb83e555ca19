import { SHORTEST_RUN } from "../../../spaces/patches/review/roughness.ts";
import type { Probe } from "../../../spaces/space.ts";
import { evenCuts, type Stretch } from "./first-mesh.ts";
import type { Cut, Grading } from "./grading.ts";
import type { Indicators } from "./indicators.ts";

/** Which elements to split. */
export interface Demand {
  /** What may be left of the energy indicators, if splitting an element leaves `remnant` of its own. */
  energy: number;
  remnant: number;
  /** No element may keep a greater height indicator. */
  height: number;
  /** The elements at these are split, unless their height indicator is under `negligible`. */
  probes: Probe[];
  negligible: number;
  /** Every element that reaches into these is split. */
  stretches?: Stretch[];
}

/** An element at a kink or an end with this many times its neighbour's density of error is graded towards it. */
const STEEP = 2;
const GRADED = [0.14, 0.42];
/** Of a span. No element is split below it. */
export const NARROWEST = 2e-5;

/** For each chain, the functions that one more knot adds. */
function knotCosts(grading: Grading): number[] {
  const sizeAlong = (direction: number): number => {
    const { breaks, degree } = grading.layersOf(direction);
    return breaks.length + degree - 1;
  };
  const across = (direction: number, step: number): number =>
    sizeAlong(direction - (direction % 3) + ((direction + step) % 3));
  return grading.chains.map(({ members }) =>
    members.reduce((sum, { direction }) => sum + across(direction, 1) * across(direction, 2), 0),
  );
}

function mark(grading: Grading, { energies, heights }: Indicators, demand: Demand): boolean[][] {
  const marks = heights.map((own) => own.map((height) => height > demand.height));
  for (const { patch, at } of demand.probes) {
    for (const { chain, station } of at.flatMap((t, axis) => grading.locate(3 * patch + axis, t) ?? [])) {
      const breaks = grading.breaksOf(chain);
      heights[chain].forEach((height, element) => {
        const reach = 0.25 * (breaks[element + 1] - breaks[element]);
        marks[chain][element] ||=
          height > demand.negligible && breaks[element] - reach <= station && station <= breaks[element + 1] + reach;
      });
    }
  }
  for (const { chain, from, to } of demand.stretches ?? []) {
    const breaks = grading.breaksOf(chain);
    marks[chain] = marks[chain].map((marked, at) => marked || (breaks[at] < to && breaks[at + 1] > from));
  }
  const costs = knotCosts(grading);
  const elements = energies.flatMap((own, chain) =>
    own.map((energy, element) => ({ chain, element, energy, gain: energy / costs[chain] })),
  );
  let [kept, split] = [0, 0];
  for (const { chain, element, energy } of elements) {
    if (marks[chain][element]) split += energy;
    else kept += energy;
  }
  let last = Infinity;
  for (const { chain, element, energy, gain } of elements.sort((a, b) => b.gain - a.gain)) {
    if (marks[chain][element]) continue;
    // Equals go together, so that a symmetric problem keeps a symmetric mesh and rounding decides nothing.
    const enough = kept + demand.remnant * split <= demand.energy || kept <= demand.energy / 2;
    if (energy === 0 || (enough && gain < 0.98 * last)) break;
    [marks[chain][element], kept, split] = [true, kept - energy, split + energy];
    if (!enough) last = gain;
  }
  return marks;
}

function splitChain(grading: Grading, chain: number, marks: boolean[], energies: number[]): Cut[] {
  const breaks = grading.breaksOf(chain);
  const width = (element: number): number => breaks[element + 1] - breaks[element];
  // What the element would have at the width of another, were the solution no rougher there.
  const steep = (element: number, neighbour: number): boolean =>
    energies[element] / width(element) > (STEEP * energies[neighbour]) / width(neighbour);
  return grading.runsOf(chain).flatMap(([first, end]) =>
    breaks.slice(first, end).flatMap((start, at) => {
      const element = first + at;
      if (!marks[element] || width(element) < NARROWEST) return [];
      if (end - first >= SHORTEST_RUN) {
        if (element === first && steep(element, element + 1))
          return GRADED.map((share) => ({ chain, station: start + share * width(element) }));
        if (element === end - 1 && steep(element, element - 1))
          return GRADED.map((share) => ({ chain, station: start + (1 - share) * width(element) }));
      }
      return evenCuts(chain, start, start + width(element), end - first === 1 ? SHORTEST_RUN : 2);
    }),
  );
}

/** A finer mesh, which holds this one. It is the same one where nothing needs splitting, or nothing can be split. */
export function refined(grading: Grading, indicators: Indicators, demand: Demand): Grading {
  const marks = mark(grading, indicators, demand);
  return grading.cut(marks.flatMap((own, chain) => splitChain(grading, chain, own, indicators.energies[chain])));
}

/** Whether the element with the most error is as narrow as elements get. */
export function bottomedOut(grading: Grading, { energies }: Indicators): boolean {
  let [most, width] = [0, 1];
  energies.forEach((own, chain) => {
    const breaks = grading.breaksOf(chain);
    own.forEach((energy, element) => {
      if (energy > most) [most, width] = [energy, breaks[element + 1] - breaks[element]];
    });
  });
  return width < NARROWEST;
}
