import { stateField } from "../../base/field.ts";
import type { NodeValues, OutputField } from "../../formats/results/output-field.ts";
import { thermalStrainOf } from "./loads.ts";
import { lawOf } from "./material.ts";
import type { ElasticProblem } from "./problem.ts";
import { DISPLACEMENT, stressesAt, vectorsAt, vonMisesOf } from "./stress.ts";

export function elasticOutputs(problem: ElasticProblem, bodies: number, kept: string[]): OutputField[] {
  const names = DISPLACEMENT.filter((name) => kept.includes(name));
  const law = lawOf(problem, bodies, names.length < 3);
  // At nodes the state's values are handed in, so its coefficients are not needed.
  const solved = kept.includes("temperature") ? stateField(new Float64Array()) : undefined;
  const thermalStrain = thermalStrainOf(problem, bodies, solved);
  const stress = (nodes: NodeValues): Float64Array => stressesAt(nodes, names, law, thermalStrain);
  return [
    { name: "vonMises", components: 1, type: "Float32", derive: (nodes) => vonMisesOf(stress(nodes)) },
    { name: "displacement", components: 3, type: "Float64", derive: (nodes) => vectorsAt(nodes, names) },
    { name: "stress", components: 6, type: "Float32", derive: stress },
  ];
}
