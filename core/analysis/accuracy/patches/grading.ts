import { breakpoints } from "../../../geometry/splines/knots.ts";
import { SAME_PLACE } from "../../../spaces/patches/assembly/piece-outline.ts";
import { solutionDegrees } from "../../../spaces/patches/plan/degrees.ts";
import { type DirectionClass, directionClasses } from "../../../spaces/patches/plan/directions.ts";
import { type Mesh, parameterAt, roundStation, solutionKnots, stationAt } from "../../../spaces/patches/plan/mesh.ts";
import { isFlat, type PlanSpec } from "../../../spaces/patches/plan/spec.ts";

/** Directions that share their knots. Its stations are those of its first member. */
export interface Chain extends DirectionClass {
  spans: number;
  degree: number;
  /** The knots of `degree` and `refine`, with their repeats, ends included. */
  given: number[];
}

/** A knot to add to a chain. At a kink it is repeated until the splines are only continuous. */
export interface Cut {
  chain: number;
  station: number;
  kink?: boolean;
}

interface Frame {
  spec: PlanSpec;
  chains: Chain[];
  /** For each direction of each patch. A planar model's thickness is in no chain. */
  links: ({ chain: number; reversed: boolean; spans: Float64Array } | undefined)[];
}

function frameOf(spec: PlanSpec): Frame {
  const axes = spec.model.patches.flatMap((patch) => patch.axes);
  const degrees = solutionDegrees(spec);
  const links: Frame["links"] = Array(axes.length);
  const classes = directionClasses(spec).filter(({ members }) => !isFlat(spec.model, members[0].direction));
  const chains = classes.map((each, chain): Chain => {
    for (const { direction, reversed } of each.members)
      links[direction] = { chain, reversed, spans: breakpoints(axes[direction]) };
    const [{ direction }] = each.members;
    const spans = breakpoints(axes[direction]);
    const { knots, degree } = solutionKnots(axes[direction], degrees[direction], spec.refine);
    return { ...each, spans: spans.length - 1, degree, given: Array.from(knots, (knot) => stationAt(spans, knot)) };
  });
  return { spec, chains, links };
}

/** A graded mesh that agrees across every interface. It never changes: `cut` gives another. */
export class Grading {
  readonly #frame: Frame;
  readonly #added: number[][];
  readonly #breaks: number[][] = [];

  private constructor(frame: Frame, added: number[][]) {
    this.#frame = frame;
    this.#added = added;
  }

  /** The mesh of a spec. */
  static of(spec: PlanSpec): Grading {
    const frame = frameOf(spec);
    return new Grading(
      frame,
      frame.chains.map(({ members }) => spec.mesh?.knots[members[0].direction] ?? []),
    );
  }

  get chains(): Chain[] {
    return this.#frame.chains;
  }

  get mesh(): Mesh {
    const { links, chains, spec } = this.#frame;
    const knots = Array.from(links, (link) => {
      if (!link) return [];
      const own = this.#added[link.chain];
      return link.reversed ? own.map((station) => chains[link.chain].spans - station).reverse() : own;
    });
    return { knots, ...(spec.mesh?.degree && { degree: spec.mesh.degree }) };
  }

  get spec(): PlanSpec {
    return { ...this.#frame.spec, mesh: this.mesh };
  }

  /** The stations that bound a chain's elements. */
  breaksOf(chain: number): number[] {
    this.#breaks[chain] ??= [...new Set([...this.chains[chain].given, ...this.#added[chain]])].sort((a, b) => a - b);
    return this.#breaks[chain];
  }

  repeatsAt(chain: number, station: number): number {
    const count = (knots: number[]): number => knots.filter((knot) => knot === station).length;
    return count(this.chains[chain].given) + count(this.#added[chain]);
  }

  /** A patch's direction as its own parameters see it. */
  layersOf(direction: number): { degree: number; breaks: number[] } {
    const link = this.#frame.links[direction];
    if (!link) return { degree: 1, breaks: [0, 1] };
    const { spans, degree } = this.chains[link.chain];
    const stations = this.breaksOf(link.chain);
    const own = link.reversed ? stations.map((station) => spans - station).reverse() : stations;
    return { degree, breaks: own.map((station) => parameterAt(link.spans, station)) };
  }

  /** Where a parameter along a patch's direction lies. */
  locate(direction: number, parameter: number): Cut | undefined {
    const link = this.#frame.links[direction];
    if (!link) return undefined;
    const station = stationAt(link.spans, parameter);
    return { chain: link.chain, station: link.reversed ? this.chains[link.chain].spans - station : station };
  }

  /** Gathers numbers for the elements of every direction of every patch into those of the chains. */
  gather(valuesOf: (direction: number) => number[] | undefined, combine: (a: number, b: number) => number): number[][] {
    return this.chains.map(({ members }, chain) => {
      const all = Array<number>(this.breaksOf(chain).length - 1).fill(0);
      for (const { direction, reversed } of members) {
        valuesOf(direction)?.forEach((value, element) => {
          const at = reversed ? all.length - 1 - element : element;
          all[at] = combine(all[at], value);
        });
      }
      return all;
    });
  }

  /** With these knots too. It is this same mesh where it has them all. */
  cut(cuts: Cut[]): Grading {
    const added = this.#added.map((own) => own.slice());
    const mirrored = cuts.flatMap((cut) => {
      const { mirrored, spans } = this.chains[cut.chain];
      const station = roundStation(cut.station);
      return [station, ...(mirrored ? [spans - station] : [])].map((each) => ({ ...cut, station: each }));
    });
    for (const { chain, station, kink } of mirrored) {
      const { given, degree, spans, mirrored } = this.chains[chain];
      const near = (knot: number): boolean => Math.abs(knot - station) <= SAME_PLACE;
      const there = [...given.filter(near), ...added[chain].filter(near)];
      const place = there[0] ?? (mirrored && near(spans / 2) ? spans / 2 : station);
      for (let count = there.length; count < (kink ? degree : 1); count++) added[chain].push(place);
    }
    if (added.every((own, chain) => own.length === this.#added[chain].length)) return this;
    return new Grading(
      this.#frame,
      added.map((own) => own.sort((a, b) => a - b)),
    );
  }

  /** The first and the end element of each stretch of a chain on which the splines are as smooth as they can be. */
  runsOf(chain: number): [number, number][] {
    const breaks = this.breaksOf(chain);
    const ends = breaks.flatMap((station, at) => (this.repeatsAt(chain, station) > 1 ? [at] : []));
    return ends.slice(1).map((end, at) => [ends[at], end]);
  }
}
