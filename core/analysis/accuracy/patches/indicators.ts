import { totalOf } from "../../../base/total.ts";
import type { Vector } from "../../../geometry/primitives/vector.ts";
import type { Roughness } from "../../../spaces/patches/review/roughness.ts";
import type { Grading } from "./grading.ts";

/** What a problem's reported fields show to be missing on a mesh. */
export interface Indicators {
  /** For each chain and element: shares of the energy, and of the range. */
  energies: number[][];
  heights: number[][];
  /** Their sum, and their greatest. */
  energy: number;
  height: number;
  place: Vector;
}

const totalEnergy = ({ layers }: Roughness): number => totalOf(layers.map(({ energy }) => totalOf(energy)));

/** Each layer of elements is judged by the field that it serves worst. */
export function indicatorsOf(grading: Grading, fields: Roughness[]): Indicators {
  const worstOf = (key: "energy" | "height", combine: (a: number, b: number) => number): number[][] =>
    fields
      .map(({ layers }) => grading.gather((direction) => layers[direction][key], combine))
      .reduce((most, own) => most.map((chain, at) => chain.map((value, element) => Math.max(value, own[at][element]))));
  const [energies, heights] = [worstOf("energy", (a, b) => a + b), worstOf("height", Math.max)];
  const worst = fields.reduce((most, field) => (totalEnergy(field) > totalEnergy(most) ? field : most));
  const height = heights.flat().reduce((most, value) => Math.max(most, value), 0);
  return { energies, heights, energy: totalOf(energies.map(totalOf)), height, place: worst.place };
}

/** One number on the scale of `accuracy`, good to a factor that a comparison of two meshes then finds. */
export const measureOf = ({ energy, height }: Pick<Indicators, "energy" | "height">): number =>
  Math.max(energy, height);
