import { unchecked } from "../../base/field.ts";
import type { NodeValues, OutputField } from "../../formats/results/output-field.ts";
import { conductivityOf } from "./coefficients.ts";
import type { HeatProblem } from "./problem.ts";

/** Stands for the temperature in a conductivity, whose values at the nodes are handed over with it. */
const ANY_STATE = new Float64Array(0);

export function heatOutputs(problem: HeatProblem, bodies: number): OutputField[] {
  const conductivity = conductivityOf(problem, bodies, { time: problem.time?.end, state: ANY_STATE });
  const { metres = 1 } = problem;
  const heatFlux = (nodes: NodeValues): Float32Array => {
    const factors = [conductivity[nodes.body]]
      .flat()
      .map((field) => nodes.evaluate(unchecked(field), nodes.values("temperature")));
    const [slopes, count] = [nodes.gradients("temperature"), factors[0].length];
    const flux = new Float32Array(slopes.length);
    for (let axis = 0; axis < 3; axis++) {
      const along = factors[axis] ?? factors[0];
      for (let node = 0; node < count; node++)
        flux[3 * node + axis] = (-along[node] * slopes[3 * node + axis]) / metres;
    }
    return flux;
  };
  return [
    { name: "temperature", components: 1, type: "Float64", derive: (nodes) => nodes.values("temperature") },
    { name: "heatFlux", components: 3, type: "Float32", derive: heatFlux },
  ];
}
