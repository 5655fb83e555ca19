import type { FaceField } from "../assembly/faces.ts";
import { InputError } from "../errors.ts";
import { compileField } from "../expression/compile.ts";
import type { Field, Points } from "./field.ts";
import type { Formula, HeatProblem } from "./problem.ts";

/** A heat problem's formulas as fields that refuse impossible values wherever they are sampled. */
export interface HeatFields {
  /** One a patch. */
  conductivity: Field[];
  source: Field;
  exact?: Field;
  /** In the problem's order. */
  temperatures: FaceField[];
  /** Given fluxes and, on faces with convection, the coefficient times the ambient temperature. */
  inflows: FaceField[];
  convection: FaceField[];
}

interface Demand {
  /** Values must be above it. */
  bound: number;
  text: string;
}

const FINITE: Demand = { bound: -Infinity, text: "a finite number" };
const POSITIVE: Demand = { bound: 0, text: "positive and finite" };
const NOT_NEGATIVE: Demand = { bound: -Number.MIN_VALUE, text: "finite and not negative" };

const shortly = (value: number): number => Number(value.toPrecision(4));

function guarded(field: Field, name: string, { bound, text }: Demand): Field {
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
  return { smooth: field.smooth, evaluate };
}

export function productOf(a: Field, b: Field): Field {
  const constant = a.constant === undefined || b.constant === undefined ? undefined : a.constant * b.constant;
  const evaluate = (points: Points, out: Float64Array): void => {
    const factors = new Float64Array(out.length);
    a.evaluate(points, factors);
    b.evaluate(points, out);
    for (let at = 0; at < out.length; at++) out[at] *= factors[at];
  };
  return { constant, smooth: a.smooth && b.smooth, evaluate };
}

export function compileHeatFields(problem: HeatProblem, patches: number): HeatFields {
  const compile = (formula: Formula, name: string, demand = FINITE): Field =>
    guarded(compileField(formula, problem.parameters), name, demand);
  const { conductivity, source, exact } = problem;
  if (Array.isArray(conductivity) && conductivity.length !== patches) {
    throw new InputError(`conductivity lists ${conductivity.length} values, but the model has ${patches} patches`);
  }
  const fields: HeatFields = {
    conductivity: Array.isArray(conductivity)
      ? conductivity.map((formula, patch) => compile(formula, `conductivity of patch ${patch}`, POSITIVE))
      : Array<Field>(patches).fill(compile(conductivity, "conductivity", POSITIVE)),
    source: compile(source, "source"),
    exact: exact === undefined ? undefined : compile(exact, "exact solution"),
    temperatures: [],
    inflows: [],
    convection: [],
  };
  for (const condition of problem.boundary) {
    const add = (list: FaceField[], field: Field): void => {
      for (const face of condition.faces) list.push({ face, field });
    };
    if ("temperature" in condition) add(fields.temperatures, compile(condition.temperature, "fixed temperature"));
    else if ("flux" in condition) add(fields.inflows, compile(condition.flux, "flux"));
    else {
      const coefficient = compile(condition.convection.coefficient, "convection coefficient", NOT_NEGATIVE);
      add(fields.convection, coefficient);
      add(fields.inflows, productOf(coefficient, compile(condition.convection.ambient, "ambient temperature")));
    }
  }
  return fields;
}

/** One field a patch, with no demand on its values: on the boundary itself a conductivity may fall to zero. */
export function plainConductivity({ conductivity, parameters }: HeatProblem, patches: number): Field[] {
  if (Array.isArray(conductivity)) return conductivity.map((formula) => compileField(formula, parameters));
  return Array<Field>(patches).fill(compileField(conductivity, parameters));
}
