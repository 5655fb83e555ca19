import { InputError } from "../../base/errors.ts";
import { compileField, dependsOn } from "../../base/expression/compile.ts";
import type { Formula } from "../../base/field.ts";
import { suggest } from "../../base/suggest.ts";
import type { FormulaKey } from "../../physics/seam/formulas.ts";
import { FINITE } from "../../physics/seam/formulas.ts";
import { physicsFormulas, rolesOf } from "../cases/expand.ts";
import type { Fault, KeyPath } from "../schema/faults.ts";
import type { Setup, Study } from "../schema/schema.ts";
import type { Selector } from "../schema/selector-schema.ts";
import { compileTest, testsOf } from "../selection/tests.ts";
import { isSampled, parametersIn } from "../sweep/parameters.ts";

type Checked = Setup & Partial<Study>;

/** A formula, its place, and the check that throws an InputError where it is bad. */
type FormulaCheck = [KeyPath, Formula | undefined, (formula: Formula) => unknown];

const PARAMETER_NAME = /^(?!(?:x|y|z|pi|and|or|not|if|then|else|true|false|null|this)$)[a-z_][a-z0-9_]*$/i;

function checkValue(formula: Formula, { name, demand = FINITE, state }: FormulaKey, timed: boolean): void {
  if (timed && dependsOn(formula, "time", [])) return;
  const { constant } = compileField(formula, {}, { state: state ? 0 : undefined });
  if (constant === undefined || constant > demand.bound) return;
  throw new InputError(`the ${name} must be ${demand.text}, but is ${constant}.`);
}

function checkTest(test: Formula, parameters: string[]): void {
  const [used] = parametersIn([String(test)], parameters);
  if (used)
    throw new InputError(`this is tested on the model as it is stored, so it cannot use the parameter ${used}.`);
  compileTest(String(test));
}

function* formulasOf(study: Checked): Iterable<FormulaCheck> {
  const { boundary, parameters = {}, shape, measures, optimize } = study;
  // A value that depends on parameters is judged case by case.
  const value = (path: KeyPath, formula: Formula | undefined, check: FormulaCheck[2] = compileField): FormulaCheck => [
    path,
    formula,
    (given) => parametersIn([given], Object.keys(parameters)).length > 0 || check(given),
  ];
  const list = (path: KeyPath, formulas: Formula | Formula[] | undefined, check?: FormulaCheck[2]): FormulaCheck[] =>
    Array.isArray(formulas)
      ? formulas.map((each, at) => value([...path, at], each, check))
      : [value(path, formulas, check)];
  const test = (path: KeyPath, text?: string): FormulaCheck => [
    path,
    text,
    (given) => checkTest(given, Object.keys(parameters)),
  ];
  const testsIn = (on: Selector | Selector[], place: KeyPath): FormulaCheck[] =>
    testsOf(on, place).map(({ path, text }) => test(path, text));
  for (const use of physicsFormulas(study))
    yield* list(use.path, use.formula, (given) => checkValue(given, use, study.time !== undefined));
  for (const [index, { on }] of boundary.entries()) yield* testsIn(on, ["boundary", index, "on"]);
  yield* list(["shape", "blend"], shape?.blend);
  for (const [axis, move] of Object.entries(shape?.displacement ?? {}))
    yield value(["shape", "displacement", axis], move);
  for (const [name, on] of Object.entries(measures?.faces ?? {})) yield* testsIn(on, ["measures", "faces", name]);
  yield* testsIn(optimize?.controlPoints?.on ?? [], ["optimize", "controlPoints", "on"]);
  yield test(["optimize", "controlPoints", "where"], optimize?.controlPoints?.where);
}

export function formulaFaults(study: Checked): Fault[] {
  const faults: Fault[] = Object.keys(study.parameters ?? {})
    .filter((name) => !PARAMETER_NAME.test(name))
    .map((name) => ({
      path: ["parameters", name],
      message: "a name has letters, digits and _, and is not x, y, z, pi or a word such as `and`. Choose another.",
    }));
  for (const [path, formula, check] of formulasOf(study)) {
    try {
      if (formula !== undefined) check(formula);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push({ path, message: error.message });
    }
  }
  return faults;
}

function variableFault(study: Study, name: string, from: number, to: number): string | undefined {
  const { parameters = {} } = study;
  const roles = rolesOf(study);
  if (!Object.hasOwn(parameters, name))
    return `this is an unknown parameter. ${suggest(name, Object.keys(parameters))}`;
  if (!roles.shape.includes(name)) return "`shape` does not use this parameter, so there is nothing to optimize.";
  if ([...roles.material, ...roles.load].includes(name))
    return "the physics use this parameter too. Give the shape its own.";
  const start = parameters[name];
  return typeof start === "number" && start >= from && start <= to
    ? undefined
    : `give parameters.${name} one value to start from, within these bounds.`;
}

/** Keys that need each other. Call when the formulas are sound. */
export function designFaults(study: Checked): Fault[] {
  const { parameters = {}, sampling, fit, template, optimize } = study;
  const faults: Fault[] = [];
  const sampled = Object.keys(parameters).filter((name) => isSampled(parameters[name]));
  for (const name of sampling ? [] : sampled) {
    faults.push({
      path: ["parameters", name],
      message: "give the range a count or a step, or add sampling.latinHypercube.",
    });
  }
  if (sampling && sampled.length === 0) {
    faults.push({ path: ["sampling"], message: "there is nothing to sample. Give a parameter only `from` and `to`." });
  }
  if (fit && template === undefined)
    faults.push({ path: ["fit"], message: "this is for surfaces. Name a template too." });
  for (const [name, { from, to }] of Object.entries(optimize?.parameters ?? {})) {
    const message = variableFault(study as Study, name, from, to);
    if (message) faults.push({ path: ["optimize", "parameters", name], message });
  }
  return faults;
}
