import type { ZodType } from "zod";
import type { Formula } from "../../base/field.ts";
import type { FormulaUse } from "../seam/formulas.ts";
import { materialKeys, propertyOf } from "../seam/materials.ts";
import type { Keys, SchemaKit, StudyContext } from "../seam/physics.ts";
import type { ElasticConditions, ElasticSettings, SolidSettings, StressSettings, Supports } from "./problem.ts";
import { AXES, ELASTIC_FORMULAS, heldComponents, MECHANICAL_CONDITIONS } from "./problem.ts";

export interface KeyFault {
  path: (string | number)[];
  message: string;
}

const vector = ({ z, formula }: SchemaKit): ZodType => z.array(formula).min(2).max(3);

export const solidKeys = (kit: SchemaKit): Keys<SolidSettings> => ({
  ...materialKeys(kit),
  young: kit.formulas.describe("Young's modulus: a number, an expression, or a list with one a patch"),
  poisson: kit.formulas.describe("The Poisson ratio, below 0.5"),
  density: kit.formulas.describe("Mass in a unit of volume"),
  plane: kit.z.enum(["stress", "strain"]).describe("For planar models. By default stress"),
  thickness: kit.z.number().positive().describe("Of a planar model. By default 1"),
});

export const stressKeys = (kit: SchemaKit): Keys<StressSettings> => ({
  ...solidKeys(kit),
  expansion: kit.formulas.describe("Thermal strain for a degree"),
  referenceTemperature: kit.formula.describe("The temperature with no thermal strain. By default 0"),
  gravity: vector(kit).describe("An acceleration, as [x, y, z]"),
  bodyForce: vector(kit).describe("A force for a unit of volume, as [x, y, z]"),
});

export const supportKeys = ({ z, section, formula }: SchemaKit): Keys<Supports> => ({
  displacement: z
    .union([formula, section(Object.fromEntries(AXES.map((axis) => [axis, formula.optional()])))])
    .describe("Holds every component, or those named as { x, y, z }"),
  symmetry: z.boolean().describe("Holds the normal displacement at zero"),
});

export const mechanicalKeys = (kit: SchemaKit): Keys<ElasticConditions> => ({
  ...supportKeys(kit),
  traction: vector(kit).describe("A force for a unit of area, as [x, y, z]"),
  pressure: kit.formula.describe("A pressure, pushing inward"),
  force: vector(kit).describe("A total force, spread evenly, as [x, y, z]"),
});

type FormulaName = keyof typeof ELASTIC_FORMULAS;

export const formulasOf = <Key extends FormulaName>(
  values: Partial<Record<NoInfer<Key>, Formula | Formula[]>>,
  keys: Key[],
): FormulaUse[] => keys.map((key) => ({ ...ELASTIC_FORMULAS[key as FormulaName], path: [key], formula: values[key] }));

export const stressFormulas = (settings: StressSettings): FormulaUse[] =>
  formulasOf(settings, ["young", "poisson", "density", "expansion", "referenceTemperature", "gravity", "bodyForce"]);

export function supportFormulas({ displacement }: Supports): FormulaUse[] {
  if (typeof displacement !== "object") return formulasOf({ displacement }, ["displacement"]);
  return AXES.map((axis) => ({
    ...ELASTIC_FORMULAS.displacement,
    path: ["displacement", axis],
    formula: displacement[axis],
  }));
}

export const mechanicalFormulas = (conditions: ElasticConditions): FormulaUse[] => [
  ...supportFormulas(conditions),
  ...formulasOf(conditions, ["traction", "pressure", "force"]),
];

export const isMechanical = (conditions: ElasticConditions): boolean =>
  MECHANICAL_CONDITIONS.some((key) => conditions[key] !== undefined);

export const supportFault = (supports: Supports): string | undefined =>
  supports.displacement !== undefined && heldComponents(supports).every((value) => value === undefined)
    ? "the displacement names no component. Give x, y or z."
    : undefined;

export const mechanicalFault = (conditions: ElasticConditions): string | undefined =>
  isMechanical(conditions) ? supportFault(conditions) : "give a displacement, symmetry, traction, pressure or force.";

type Property = "young" | "poisson" | "density" | "expansion";

export const missing = (settings: StressSettings, key: Property, need: string): KeyFault[] =>
  propertyOf(settings, key) === undefined
    ? [{ path: ["physics", key], message: `${need} needs this. Give it, or name a material.` }]
    : [];

export function solidFaults(settings: SolidSettings): KeyFault[] {
  const faults = [...missing(settings, "young", "a solid"), ...missing(settings, "poisson", "a solid")];
  if ([settings.poisson].flat().some((ratio) => typeof ratio === "number" && ratio >= 0.5))
    faults.push({ path: ["physics", "poisson"], message: "must be below 0.5. For rubber, give 0.49." });
  return faults;
}

export const stressFaults = (settings: ElasticSettings, heated: boolean): KeyFault[] => [
  ...solidFaults(settings),
  ...(settings.gravity ? missing(settings, "density", "gravity") : []),
  ...(heated ? missing(settings, "expansion", "thermal strain") : []),
];

export const timeFaults = ({ time }: StudyContext, type: string): KeyFault[] =>
  time ? [{ path: ["time"], message: `${type} is not solved over time. Remove this.` }] : [];

export const gradientFaults = ({ gradients = [] }: StudyContext, subject: string): KeyFault[] =>
  gradients.length > 0 ? [{ path: ["physics"], message: `gradients and optimize do not cover ${subject}.` }] : [];
