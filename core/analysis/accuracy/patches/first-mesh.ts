import { basisCount } from "../../../geometry/splines/knots.ts";
import type { Patch } from "../../../geometry/splines/model.ts";
import type { Workspace } from "../../../spaces/patches/assembly/workspace.ts";
import { sizeOf } from "../../../spaces/patches/plan/size.ts";
import { degreeOf, type PlanSpec } from "../../../spaces/patches/plan/spec.ts";
import type { Crossings } from "../../../spaces/patches/review/crossings.ts";
import { borderOf, switchesOf } from "../../../spaces/patches/review/features.ts";
import { unresolvedShares } from "../../../spaces/patches/review/oscillation.ts";
import type { Datum } from "../../../spaces/patches/review/review.ts";
import { SHORTEST_RUN } from "../../../spaces/patches/review/roughness.ts";
import { type Cut, Grading } from "./grading.ts";

/** A solve with this few functions costs hardly more than any. */
const FEW_FUNCTIONS = 4000;
/** A direction this much shorter than its patch's longest is split only when the solution asks for it. */
const THIN = 0.02;
/** Elements across a feature that no knot can follow. */
const ZONE_ELEMENTS = 4;
/** The share of a datum's variance that one layer of elements may miss. The solution shows the rest. */
const MOST_MISSED = 0.02;
const LINES = 8;
const MOST_HALVINGS = 10;
/** No mesh is refined past this many functions for its data alone. */
const MOST_FUNCTIONS = 300_000;

/** The mesh of a study's own degree and refine. With no degree, a tight accuracy raises it, as does bending. */
export function leastMesh(spec: PlanSpec, accuracy: number, vector: boolean): Grading {
  const wanted = 2 + Number(vector) + Number(accuracy < 2e-3) + Number(accuracy < 5e-5);
  const raised = spec.degree === undefined && wanted > degreeOf({ ...spec, mesh: undefined });
  return Grading.of({ ...spec, mesh: { knots: [], ...(raised && { degree: wanted }) } });
}

/** The mean length of the control net's lines along each direction. */
export function lengthsOf({ axes, points }: Patch): number[] {
  const sizes = axes.map(basisCount);
  return [1, sizes[0], sizes[0] * sizes[1]].map((stride, direction) => {
    let sum = 0;
    for (let point = 0; 3 * point < points.length; point++) {
      if (Math.floor(point / stride) % sizes[direction] === 0) continue;
      sum += Math.hypot(...[0, 1, 2].map((axis) => points[3 * point + axis] - points[3 * (point - stride) + axis]));
    }
    return (3 * sum * sizes[direction]) / points.length;
  });
}

/** Where it costs little, gives every smooth stretch enough elements for its solution to show what is missing. */
export function spreadOut(grading: Grading): Grading {
  const { model } = grading.spec;
  if (Number(sizeOf(grading.spec)?.functions ?? Infinity) > FEW_FUNCTIONS) return grading;
  const lengths = model.patches.map((patch) => lengthsOf(patch).slice(0, model.planar ? 2 : 3));
  const cuts = grading.chains.flatMap(({ members }, chain) => {
    const thin = members.every(({ direction }) => {
      const own = lengths[Math.floor(direction / 3)];
      return own[direction % 3] < THIN * Math.max(...own);
    });
    const breaks = grading.breaksOf(chain);
    return grading.runsOf(chain).flatMap(([first, end]) => {
      const parts = thin ? 1 : Math.ceil(SHORTEST_RUN / (end - first));
      return breaks.slice(first, end).flatMap((start, at) => evenCuts(chain, start, breaks[first + at + 1], parts));
    });
  });
  const spread = grading.cut(cuts);
  return Number(sizeOf(spread.spec)?.functions ?? Infinity) <= FEW_FUNCTIONS ? spread : grading;
}

export const evenCuts = (chain: number, from: number, to: number, parts: number): Cut[] =>
  Array.from({ length: parts - 1 }, (_, part) => ({ chain, station: from + ((to - from) * (part + 1)) / parts }));

/** Where a patch's data jump, or a condition ends. */
export type Feature = Crossings & { patch: number; material: boolean };

/** A team call. */
export function featuresOf(workspace: Workspace, data: Datum[]): Feature[] {
  const jumps = switchesOf(workspace, data);
  return data.flatMap((datum, at) =>
    [jumps[at], borderOf(workspace, datum)].map((found) => ({
      ...found,
      patch: datum.patch,
      material: datum.role === "material",
    })),
  );
}

/** Some stations of a chain. */
export interface Stretch {
  chain: number;
  from: number;
  to: number;
}

/** The stretches that hold the features which no knot can follow. */
export const stretchesOf = (grading: Grading, features: Feature[]): Stretch[] =>
  features.flatMap(({ patch, zones }) =>
    zones.flatMap((zone) =>
      zone.flatMap((window, axis) => {
        const ends = window.flatMap((t) => grading.locate(3 * patch + axis, t) ?? []);
        const [from, to] = ends.map(({ station }) => station).sort((a, b) => a - b);
        return from < to ? [{ chain: ends[0].chain, from, to }] : [];
      }),
    ),
  );

/** With kinks on the features that run along layers of elements, and a few elements across the others. */
export function fitFeatures(grading: Grading, features: Feature[]): Grading {
  const kinks = features.flatMap(({ patch, planes }) =>
    planes.flatMap((own, axis) => own.flatMap((t) => grading.locate(3 * patch + axis, t) ?? [])),
  );
  let fitted = grading.cut(kinks.map((cut) => ({ ...cut, kink: true })));
  for (const { chain, from, to } of stretchesOf(grading, features)) {
    const breaks = fitted.breaksOf(chain);
    // A knot nearby serves as well as a new one.
    const wanted = [{ chain, station: from }, { chain, station: to }, ...evenCuts(chain, from, to, ZONE_ELEMENTS)];
    const reach = (0.45 * (to - from)) / ZONE_ELEMENTS;
    const resolved = breaks.every(
      (end, at) =>
        at === 0 || end <= from + reach || breaks[at - 1] >= to - reach || end - breaks[at - 1] < (to - from) / 2,
    );
    if (!resolved)
      fitted = fitted.cut(wanted.filter(({ station }) => breaks.every((knot) => Math.abs(knot - station) > reach)));
  }
  return fitted;
}

/** Halves elements until polynomials roughly follow the data on each, so that no load slips through. A team call. */
export function followData(workspace: Workspace, start: Grading, all: Datum[]): Grading {
  const data = all.filter(({ field }) => field.constant === undefined);
  let grading = start;
  for (let halving = 0; halving < MOST_HALVINGS && data.length > 0; halving++) {
    const mesh = grading;
    const meshOf = (patch: number): { degree: number; breaks: number[] }[] =>
      [0, 1, 2].map((axis) => mesh.layersOf(3 * patch + axis));
    const shares = unresolvedShares(
      workspace,
      data,
      meshOf,
      LINES,
      ({ variance, squares }) => variance + 1e-4 * squares,
    );
    const cuts = data.flatMap(({ patch }, at) =>
      shares[at].flatMap((layers, axis) =>
        layers.flatMap((share, element) => {
          if (share <= MOST_MISSED) return [];
          const { breaks } = mesh.layersOf(3 * patch + axis);
          return mesh.locate(3 * patch + axis, (breaks[element] + breaks[element + 1]) / 2) ?? [];
        }),
      ),
    );
    const finer = mesh.cut(cuts);
    if (finer === mesh || Number(sizeOf(finer.spec)?.functions ?? Infinity) > MOST_FUNCTIONS) break;
    grading = finer;
  }
  return grading;
}
