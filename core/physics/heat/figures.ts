import { ONE, stateField } from "../../base/field.ts";
import type { Face } from "../../geometry/splines/model.ts";
import type { ScalarSolution } from "../../spaces/scalar-system.ts";
import type { Functional } from "../../spaces/solve-request.ts";
import type { Space } from "../../spaces/space.ts";
import type { CommonFigures, MeasureRequest } from "../seam/problem.ts";
import { outsideWarning } from "../seam/problem.ts";

export interface FaceFigures {
  area: number;
  meanTemperature: number;
  /** Into the body. */
  heatFlow: number;
}

export interface HeatMeasures {
  probes: Record<string, number>;
  faces: Record<string, FaceFigures>;
  /** The heat generated, the heat that flows in through the whole boundary, and their sum, less any that is stored, as a share of all flows. */
  balance: { source: number; heatFlow: number; imbalance: number; stored?: number };
  points: Record<string, { temperature: number }>;
}

export interface HeatFigures extends CommonFigures, Partial<HeatMeasures> {
  meanTemperature: number;
  minTemperature: number;
  maxTemperature: number;
  energy: number;
  relativeL2Error?: number;
  /** Where it is an objective. */
  smoothMaxTemperature?: number;
  /** Of transient heat. The other keys hold the state at the end. */
  history?: { time: number[]; meanTemperature: number[]; maxTemperature: number[]; probes: Record<string, number[]> };
}

export interface HeatDetails {
  /** Of transient heat: the range of temperatures over all times. */
  swing: number;
}

/** `stored` is what the body takes up in a second. */
export type HeatSolution = ScalarSolution & { stored?: number };

export const HEAT_OBJECTIVES: Record<string, Functional> = {
  meanTemperature: "mean",
  energy: "energy",
  volume: "volume",
  smoothMaxTemperature: "smoothMax",
};

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

export function measureHeat(
  space: Space,
  solution: HeatSolution,
  { probes, faces }: MeasureRequest,
  warnings: string[],
): HeatMeasures {
  const { field, supplied, stored, flows = new Map<Face, number>() } = solution;
  const temperatures = space.probe({ field }, probes, (nodes) => nodes.values("field"));
  const faceFigures = (group: Face[]): FaceFigures => {
    const [area, weighted] = [ONE, stateField(field)].map((each) =>
      total(space.integrateFaces(group.map((face) => ({ face, field: each })))),
    );
    return { area, meanTemperature: weighted / area, heatFlow: total(group.map((face) => flows.get(face) ?? 0)) };
  };
  const heatFlow = total([...flows.values()]);
  const turnover = total([supplied, stored ?? 0, ...flows.values()].map(Math.abs)) / 2;
  const imbalance = turnover > 0 ? (supplied + heatFlow - (stored ?? 0)) / turnover : 0;
  const inside = probes.flatMap(({ name }, index): [string, number][] => {
    const [temperature] = temperatures[index] ?? [];
    if (temperature === undefined) warnings.push(outsideWarning(name));
    return temperature === undefined ? [] : [[name, temperature]];
  });
  return {
    probes: Object.fromEntries(inside),
    points: Object.fromEntries(inside.map(([name, temperature]) => [name, { temperature }])),
    faces: Object.fromEntries(faces.map((group) => [group.name, faceFigures(group.faces)])),
    balance: { source: supplied, heatFlow, imbalance, ...(stored !== undefined && { stored }) },
  };
}
