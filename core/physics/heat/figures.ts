import { ONE, stateField } from "../../base/field.ts";
import type { Face } from "../../geometry/splines/model.ts";
import type { ScalarSolution } from "../../spaces/scalar-system.ts";
import type { Functional } from "../../spaces/solve-request.ts";
import type { Space } from "../../spaces/space.ts";
import type { CommonFigures, MeasureRequest } from "../seam/problem.ts";

export interface FaceFigures {
  area: number;
  meanTemperature: number;
  /** Into the body. */
  heatFlow: number;
}

export interface HeatMeasures {
  probes: Record<string, number>;
  faces: Record<string, FaceFigures>;
  /** The heat generated, the heat that flows in through the whole boundary, and their sum as a share of all flows. */
  balance: { source: number; heatFlow: number; imbalance: number };
}

export interface HeatFigures extends CommonFigures, Partial<HeatMeasures> {
  meanTemperature: number;
  minTemperature: number;
  maxTemperature: number;
  energy: number;
  relativeL2Error?: number;
}

export const HEAT_OBJECTIVES: Record<string, Functional> = {
  meanTemperature: "mean",
  energy: "energy",
  volume: "volume",
};

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

export function measureHeat(space: Space, solution: ScalarSolution, { probes, faces }: MeasureRequest): HeatMeasures {
  const { field, supplied, flows = new Map<Face, number>() } = solution;
  const temperatures = space.probe({ field }, probes, (nodes) => nodes.values("field"));
  const faceFigures = (group: Face[]): FaceFigures => {
    const [area, weighted] = [ONE, stateField(field)].map((each) =>
      total(space.integrateFaces(group.map((face) => ({ face, field: each })))),
    );
    return { area, meanTemperature: weighted / area, heatFlow: total(group.map((face) => flows.get(face) ?? 0)) };
  };
  const heatFlow = total([...flows.values()]);
  const turnover = (Math.abs(supplied) + total([...flows.values()].map(Math.abs))) / 2;
  return {
    probes: Object.fromEntries(probes.map(({ name }, index) => [name, Number(temperatures[index]?.[0])])),
    faces: Object.fromEntries(faces.map((group) => [group.name, faceFigures(group.faces)])),
    balance: { source: supplied, heatFlow, imbalance: turnover > 0 ? (supplied + heatFlow) / turnover : 0 },
  };
}
