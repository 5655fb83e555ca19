import type * as z from "zod";
import { InputError } from "../errors.ts";
import { compileField } from "../expression/compile.ts";
import type { Formula } from "../physics/problem.ts";
import { type Fault, faultsOf, type KeyPath, type Locate, studyError } from "./faults.ts";
import { type Setup, type Study, setupSchema, studySchema } from "./schema.ts";
import { compileTest, selectorsOf } from "./selectors.ts";

/** Sections that are left empty when all their keys are commented out. */
const OPTIONAL_SECTIONS = ["discretization", "bezier", "solver", "output"];

/** A formula, its place, and the check that throws an InputError where it is bad. */
type FormulaCheck = [KeyPath, Formula | undefined, (formula: Formula) => unknown];

function checkConductivity(formula: Formula): void {
  const { constant = 1 } = compileField(formula);
  if (constant <= 0) throw new InputError(`the conductivity must be positive, but is ${constant}.`);
}

function checkCoefficient(formula: Formula): void {
  const { constant = 0 } = compileField(formula);
  if (constant < 0) throw new InputError(`the convection coefficient must not be negative, but is ${constant}.`);
}

function* formulasOf({ physics, boundary }: Setup): Iterable<FormulaCheck> {
  for (const [patch, formula] of [physics.conductivity].flat().entries()) {
    yield [
      ["physics", "conductivity", ...(Array.isArray(physics.conductivity) ? [patch] : [])],
      formula,
      checkConductivity,
    ];
  }
  for (const key of ["source", "exact"] as const) yield [["physics", key], physics[key], compileField];
  for (const [index, entry] of boundary.entries()) {
    for (const key of ["temperature", "flux"] as const) yield [["boundary", index, key], entry[key], compileField];
    yield [["boundary", index, "convection", "coefficient"], entry.convection?.coefficient, checkCoefficient];
    yield [["boundary", index, "convection", "ambient"], entry.convection?.ambient, compileField];
    for (const { path, selector } of selectorsOf(entry, index)) {
      if (typeof selector === "object") yield [[...path, "where"], selector.where, (test) => compileTest(String(test))];
    }
  }
}

function meaningFaults(setup: Setup): Fault[] {
  const faults: Fault[] = [];
  for (const [path, formula, check] of formulasOf(setup)) {
    try {
      if (formula !== undefined) check(formula);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push({ path, message: error.message });
    }
  }
  return faults;
}

function check<Checked extends Setup>(schema: z.ZodType<Checked>, value: unknown, locate?: Locate): Checked {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new InputError("this is not a study, which has keys such as models, physics and boundary.");
  }
  const entries = Object.entries(value).filter(([key, each]) => each !== null || !OPTIONAL_SECTIONS.includes(key));
  const parsed = schema.safeParse(Object.fromEntries(entries), { reportInput: true });
  if (!parsed.success) throw studyError(faultsOf(parsed.error.issues), locate);
  const faults = meaningFaults(parsed.data);
  if (faults.length > 0) throw studyError(faults, locate);
  return parsed.data;
}

/** The study with its defaults filled in. Throws an InputError for all that can be told without a model. */
export const checkStudy = (value: unknown, locate?: Locate): Study => check(studySchema, value, locate);

export const checkSetup = (value: unknown): Setup => check(setupSchema, value);
