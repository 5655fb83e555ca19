import type { NodeValues } from "../../formats/results/output-field.ts";
import type { Vector } from "../../geometry/primitives/vector.ts";
import { plus, scaled } from "../../geometry/primitives/vector.ts";
import type { Face } from "../../geometry/splines/model.ts";
import type { Fields, Probe, Space } from "../../spaces/space.ts";
import type { FigureLabel } from "../seam/physics.ts";
import type { CommonFigures, MeasureRequest } from "../seam/problem.ts";
import { outsideWarning } from "../seam/problem.ts";
import { areaOf } from "./loads.ts";
import { STRESS_KEYS, vectorsAt, vonMisesOf } from "./stress.ts";

export type Components = Record<"x" | "y" | "z", number>;

export interface PointFigures {
  displacement: Components;
  stress: Record<(typeof STRESS_KEYS)[number], number>;
  vonMises: number;
}

export interface SupportFigures {
  area: number;
  /** What the supports there put on the body. */
  reaction: Components;
}

export interface ElasticFigures extends CommonFigures {
  maxDisplacement: number;
  maxVonMises: number;
  energy: number;
  points?: Record<string, PointFigures>;
  faces?: Record<string, SupportFigures>;
}

export const ELASTIC_FIGURES: FigureLabel[] = [
  { key: "maxDisplacement", label: "Max displacement", short: "max u" },
  { key: "maxVonMises", label: "Max von Mises stress", short: "max stress" },
  { key: "energy", label: "Energy", short: "energy" },
];

const componentsOf = ([x, y, z]: number[]): Components => ({ x, y, z });

export function measurePoints(
  space: Space,
  fields: Fields,
  probes: Probe[],
  { names, stress }: { names: string[]; stress: (nodes: NodeValues) => Float64Array },
  warnings: string[],
): Record<string, PointFigures> {
  const displacements = space.probe(fields, probes, (nodes) => vectorsAt(nodes, names));
  const stresses = space.probe(fields, probes, stress);
  const entries = probes.flatMap(({ name }, index): [string, PointFigures][] => {
    const [displacement, tensor] = [displacements[index], stresses[index]];
    if (!displacement || !tensor) {
      warnings.push(outsideWarning(name));
      return [];
    }
    const stress = Object.fromEntries(STRESS_KEYS.map((key, at) => [key, tensor[at]])) as PointFigures["stress"];
    const [vonMises] = vonMisesOf(Float64Array.from(tensor));
    return [[name, { displacement: componentsOf(displacement), stress, vonMises }]];
  });
  return Object.fromEntries(entries);
}

export function measureSupports(
  space: Space,
  groups: MeasureRequest["faces"],
  forces: Map<Face, Vector> | undefined,
  metres: number,
): Record<string, SupportFigures> {
  const none: Vector = [0, 0, 0];
  const entries = groups.map(({ name, faces }) => {
    const total = faces.reduce((sum: Vector, face) => plus(sum, forces?.get(face) ?? none), none);
    return [name, { area: areaOf(space, faces), reaction: componentsOf(scaled(total, metres ** 2)) }];
  });
  return Object.fromEntries(entries);
}
