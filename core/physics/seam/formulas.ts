import { InputError } from "../../base/errors.ts";
import type { Moment } from "../../base/expression/compile.ts";
import { compileField } from "../../base/expression/compile.ts";
import type { Field, Formula, Points } from "../../base/field.ts";

/** What every value of a formula must be. */
export interface Demand {
  /** Values must be above it. */
  bound: number;
  text: string;
}

export const FINITE: Demand = { bound: -Infinity, text: "a finite number" };
export const POSITIVE: Demand = { bound: 0, text: "positive and finite" };
export const NOT_NEGATIVE: Demand = { bound: -Number.MIN_VALUE, text: "finite and not negative" };

/** A key that holds a formula. */
export interface FormulaKey {
  /** For messages. */
  name: string;
  /** Whether it changes the matrix, only the right side, or neither. */
  role: "material" | "load" | "check";
  demand?: Demand;
  /** Whether a list has one formula for each body. */
  byBody?: boolean;
  /** Whether it may use `T`. */
  state?: boolean;
}

/** A formula of a study, or a list of them, with its path from the section that holds it. */
export interface FormulaUse extends FormulaKey {
  path: (string | number)[];
  formula: Formula | Formula[] | undefined;
}

const shortly = (value: number): number => Number(value.toPrecision(4));

/** A formula as a field that refuses impossible values wherever it is sampled. */
export function checkedField(
  formula: Formula,
  { name, demand = FINITE }: FormulaKey,
  parameters?: Record<string, number>,
  moment?: Moment,
): Field {
  const field = compileField(formula, parameters, moment);
  const { bound, text } = demand;
  const refuse = (value: number, place = ""): never => {
    throw new InputError(`the ${name} is ${shortly(value)}${place}, but it must be ${text}`);
  };
  if (field.constant !== undefined) return field.constant > bound ? field : refuse(field.constant);
  const evaluate = (points: Points, out: Float64Array): void => {
    field.evaluate(points, out);
    for (let at = 0; at < out.length; at++) {
      if (out[at] > bound && out[at] < Infinity) continue;
      refuse(out[at], ` at (${[points.x[at], points.y[at], points.z[at]].map(shortly).join(", ")})`);
    }
  };
  return { ...field, unchecked: field, evaluate };
}

/** One field for each body, from one formula or a list. */
export function bodyFields(
  formulas: Formula | Formula[],
  key: FormulaKey,
  bodies: number,
  parameters?: Record<string, number>,
  moment?: Moment,
): Field[] {
  if (!Array.isArray(formulas)) return Array<Field>(bodies).fill(checkedField(formulas, key, parameters, moment));
  if (formulas.length !== bodies) {
    throw new InputError(`${key.name} lists ${formulas.length} values, but the model has ${bodies} patches or solids`);
  }
  return formulas.map((formula, body) =>
    checkedField(formula, { ...key, name: `${key.name} of patch ${body}` }, parameters, moment),
  );
}
