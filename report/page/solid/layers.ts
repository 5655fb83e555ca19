// The scalars that can be painted on a body: its fields' components and sizes.
import type { PackedField, Range } from "../../data.ts";
import { wordsOf } from "../../quantities.ts";
import { unpackValues } from "./unpack.ts";

const COMPONENTS = new Map([
  [3, ["x", "y", "z"]],
  [6, ["xx", "yy", "zz", "xy", "yz", "xz"]],
]);

export interface Layer {
  label: string;
  unit?: string;
  field: string;
  /** Without it, the size of a vector. */
  component?: number;
}

export const layersOf = (fields: PackedField[]): Layer[] =>
  fields.flatMap(({ name, unit, components: { length } }) => {
    const layer = { label: wordsOf(name), unit, field: name };
    if (length === 1) return { ...layer, component: 0 };
    const parts = Array.from({ length }, (_, component) => ({
      ...{ ...layer, component },
      label: `${layer.label} ${COMPONENTS.get(length)?.[component] ?? component + 1}`,
    }));
    return length === 3 ? [layer, ...parts] : parts;
  });

export function valuesOf({ components }: PackedField, component?: number): { values: Float64Array; range: Range } {
  if (component !== undefined)
    return { values: unpackValues(components[component]), range: components[component].range };
  const [x, y, z] = components.map(unpackValues);
  const values = x.map((_, node) => Math.hypot(x[node], y[node], z[node]));
  const high = values.reduce((a, b) => Math.max(a, b), 0);
  const low = values.reduce((a, b) => Math.min(a, b), high);
  // Where a vector vanishes, its rounded components do not quite.
  return { values, range: [low < 1e-4 * high ? 0 : low, high] };
}

export const isMode = (field: string): boolean => /^mode/.test(field);

/** The field by which the body is deformed while a layer is shown. */
export const motionOf = (fields: PackedField[], { field }: Layer): PackedField | undefined =>
  fields.find(({ name }) => name === (isMode(field) ? field : "displacement"));
