import type * as z from "zod";
import { InputError } from "../../base/errors.ts";
import { type Fault, faultsOf, type KeyPath, type Locate, studyError } from "../schema/faults.ts";
import { type Setup, type Study, setupSchema, studySchema } from "../schema/schema.ts";
import { designFaults, formulaFaults } from "./check-meaning.ts";
import { physicsFaults } from "./check-physics.ts";
import { parseForgivingly } from "./repair.ts";

/** Sections that are left empty when all their keys are commented out. */
const OPTIONAL_SECTIONS = [
  "discretization",
  "bezier",
  "solver",
  "output",
  "fit",
  "parameters",
  "sampling",
  "shape",
  "measures",
  "units",
];
/** Where users choose the keys. The schema would drop the one name that an object cannot hold as it is. */
const NAMED_SECTIONS = [["parameters"], ["measures", "probes"], ["measures", "faces"], ["optimize", "parameters"]];

function reservedNames(value: object): Fault[] {
  const sectionAt = (path: KeyPath): object =>
    path.reduce<object>((outer, key) => Object(Reflect.get(outer, key)), value);
  return NAMED_SECTIONS.filter((path) => Object.hasOwn(sectionAt(path), "__proto__")).map((path) => ({
    path,
    message: 'the name "__proto__" is reserved. Choose another.',
  }));
}

/** Adds what other files say, before the formulas are checked. */
export type Completion<Checked> = (checked: Checked) => Checked;

function check<Checked extends Setup>(
  schema: z.ZodType<Checked>,
  value: unknown,
  locate?: Locate,
  complete?: Completion<Checked>,
): Checked {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new InputError("this is not a study, which has keys such as models, physics and boundary.");
  }
  const entries = Object.entries(value).filter(([key, each]) => each !== null || !OPTIONAL_SECTIONS.includes(key));
  const parsed = parseForgivingly(schema, Object.fromEntries(entries));
  if (!parsed.success) throw studyError(faultsOf(parsed.error.issues), locate);
  const checked = complete?.(parsed.data) ?? parsed.data;
  for (const find of [() => reservedNames(value), formulaFaults, physicsFaults, designFaults]) {
    const faults = find(checked);
    if (faults.length > 0) throw studyError(faults, locate);
  }
  return checked;
}

/** The study with its defaults filled in. Throws an InputError for all that can be told without a model. */
export const checkStudy = (value: unknown, locate?: Locate, complete?: Completion<Study>): Study =>
  check(studySchema, value, locate, complete);

export const checkSetup = (value: unknown): Setup => check(setupSchema, value);
