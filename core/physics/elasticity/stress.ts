import type { Field } from "../../base/field.ts";
import { unchecked } from "../../base/field.ts";
import type { Triple } from "../../base/triple.ts";
import type { NodeValues } from "../../formats/results/output-field.ts";
import type { Law } from "./material.ts";

/** The names of the kept fields. A planar model keeps no third, which tells it from a solid. */
export const componentNames = (name: string): Triple<string> => [`${name}X`, `${name}Y`, `${name}Z`];
export const DISPLACEMENT = componentNames("displacement");

/** In the order of a symmetric tensor in VTK. */
export const STRESS_KEYS = ["xx", "yy", "zz", "xy", "yz", "xz"] as const;

/** Three numbers a node, from the scalar fields with these names. */
export function vectorsAt(nodes: NodeValues, names: string[]): Float64Array {
  const components = names.map((name) => nodes.values(name));
  const vectors = new Float64Array(3 * components[0].length);
  components.forEach((values, axis) => {
    for (let node = 0; node < values.length; node++) vectors[3 * node + axis] = values[node];
  });
  return vectors;
}

export function lengthsAt(nodes: NodeValues, names: string[]): Float64Array {
  const vectors = vectorsAt(nodes, names);
  return new Float64Array(vectors.length / 3).map((_, node) =>
    Math.sqrt(vectors[3 * node] ** 2 + vectors[3 * node + 1] ** 2 + vectors[3 * node + 2] ** 2),
  );
}

/** Six numbers a node. A thermal strain that has a state takes it from the field `temperature`. */
export function stressesAt(nodes: NodeValues, names: string[], law: Law, thermalStrain?: Field[]): Float64Array {
  const [x, y, z = new Float64Array(x.length)] = names.map((name) => nodes.gradients(name));
  const sample = (fields: Field[]): Float64Array => {
    const field = unchecked(fields[nodes.body]);
    return nodes.evaluate(field, field.state && nodes.values("temperature"));
  };
  const [lambda, mu] = [law.lambda, law.mu].map(sample);
  const [bulk, strain] = thermalStrain ? [law.bulk, thermalStrain].map(sample) : [];
  const stresses = new Float64Array(2 * x.length);
  for (let node = 0, at = 0; at < x.length; node++, at += 3) {
    const common = lambda[node] * (x[at] + y[at + 1] + z[at + 2]) - (strain ? bulk[node] * strain[node] : 0);
    stresses[2 * at] = common + 2 * mu[node] * x[at];
    stresses[2 * at + 1] = common + 2 * mu[node] * y[at + 1];
    stresses[2 * at + 3] = mu[node] * (x[at + 1] + y[at]);
    if (law.planeStress) continue;
    stresses[2 * at + 2] = common + 2 * mu[node] * z[at + 2];
    if (names.length < 3) continue;
    stresses[2 * at + 4] = mu[node] * (y[at + 2] + z[at + 1]);
    stresses[2 * at + 5] = mu[node] * (x[at + 2] + z[at]);
  }
  return stresses;
}

export function vonMisesOf(stresses: Float64Array): Float64Array {
  return new Float64Array(stresses.length / 6).map((_, node) => {
    const [xx, yy, zz] = [stresses[6 * node], stresses[6 * node + 1], stresses[6 * node + 2]];
    const shear = stresses[6 * node + 3] ** 2 + stresses[6 * node + 4] ** 2 + stresses[6 * node + 5] ** 2;
    return Math.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * shear);
  });
}
