import type { Field } from "../../../base/field.ts";
import type { Face } from "../../../geometry/splines/model.ts";
import type { Contact, FaceField } from "../../scalar-system.ts";
import type { Sampler } from "../integration/sampler.ts";

/** A direction among a field's components, which for a vector lie along the grid's axes. */
export type Way = number[] | "normal";

/** A field for each body, times a constant symmetric matrix over the slopes of all components, three for each. */
export interface Stiffness {
  fields: Field[];
  tensor: Float64Array;
}

/** The left side of a scalar or a vector equation. */
export interface Form {
  components: 1 | 3;
  stiffness: Stiffness[];
  mass?: Field[];
  films: FaceField[];
  /** Of those that hold one direction of a face, the later counts. */
  holds: { face: Face; way: Way }[];
  /** Bodies that touch are bonded but for these. With no list, the form leaves them apart. */
  contacts?: Contact[];
}

export interface Load {
  body: { way: number[]; fields: Field[] }[];
  dilation?: Field[];
  tractions: { face: Face; way: Way; field: Field }[];
  /** One for each hold. */
  values: Field[];
}

export const identity = (size: number): number[] =>
  Array.from({ length: size * size }, (_, at) => (at % (size + 1) === 0 ? 1 : 0));

export function byFace<Item extends { face: Face }>(items: Item[]): Map<Face, (Item & { index: number })[]> {
  const lists = new Map<Face, (Item & { index: number })[]>();
  items.forEach((item, index) => {
    lists.set(item.face, [...(lists.get(item.face) ?? []), { ...item, index }]);
  });
  return lists;
}

/** What a piece is made of, taken as uniform. */
export interface Material {
  tensor: Float64Array;
  /** Its largest entry. */
  modulus: number;
  /** Its least that is on the diagonal and not zero. */
  softest: number;
}

/** Gives the material of the sampler's piece. */
export function materialsOf({ stiffness, components }: Form, sampler: Sampler): () => Material {
  const known: Material[] = [];
  const size = 3 * components;
  return () => {
    const { body } = sampler.cell;
    if (known[body]) return known[body];
    const tensor = new Float64Array(size * size);
    for (const term of stiffness) {
      const value = sampler.typical(term.fields[body]);
      for (let at = 0; at < tensor.length; at++) tensor[at] += value * term.tensor[at];
    }
    const diagonal = tensor.filter((entry, at) => at % (size + 1) === 0 && entry > 0);
    const material = { tensor, modulus: Math.max(0, ...diagonal), softest: Math.min(...diagonal) };
    if (stiffness.every(({ fields }) => fields[body].constant !== undefined)) known[body] = material;
    return material;
  };
}

/** The block of a tensor that couples the slopes along two axes. False where it is zero. */
export function blockOf(tensor: Float64Array, components: number, row: number, column: number, out: number[]): boolean {
  let some = false;
  for (let a = 0; a < components; a++) {
    for (let b = 0; b < components; b++) {
      out[a * components + b] = tensor[(3 * a + row) * 3 * components + 3 * b + column];
      some ||= out[a * components + b] !== 0;
    }
  }
  return some;
}
