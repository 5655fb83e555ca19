import { unchecked } from "../../base/field.ts";
import type { NodeValues, OutputField } from "../../formats/results/output-field.ts";
import { conductivityOf } from "./coefficients.ts";
import type { HeatProblem } from "./problem.ts";

export function heatOutputs(problem: HeatProblem, bodies: number): OutputField[] {
  const conductivity = conductivityOf(problem, bodies).map(unchecked);
  const heatFlux = (nodes: NodeValues): Float64Array => {
    const factors = nodes.evaluate(conductivity[nodes.body]);
    return nodes.gradients("temperature").map((slope, at) => -factors[Math.floor(at / 3)] * slope);
  };
  return [
    { name: "temperature", components: 1, type: "Float64", derive: (nodes) => nodes.values("temperature") },
    { name: "heatFlux", components: 3, type: "Float32", derive: heatFlux },
  ];
}
