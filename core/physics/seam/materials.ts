import type { Keys, SchemaKit } from "./physics.ts";

/** At room temperature, in SI units. */
export interface Material {
  conductivity: number;
  density: number;
  specificHeat: number;
  young: number;
  poisson: number;
  expansion: number;
}

/** Handbook values, whose sources docs/materials.md gives. */
const TABLE: [string, ...number[]][] = [["aluminium-6061", 167, 2700, 896, 68.9e9, 0.33, 23.6e-6]];

export const MATERIALS = new Map<string, Material>(
  TABLE.map(([name, conductivity, density, specificHeat, young, poisson, expansion]) => [
    name,
    { conductivity, density, specificHeat, young, poisson, expansion },
  ]),
);

export interface MaterialSettings {
  /** A name from the table, or a list with one for each body. Other keys override it. */
  material?: string | string[];
}

export function materialKeys({ z }: SchemaKit): Keys<MaterialSettings> {
  const name = z.enum([...MATERIALS.keys()]);
  return {
    material: z
      .union([name, z.array(name).min(1)])
      .describe("A name from the built-in table, or a list with one a patch or solid"),
  };
}

/** A property as the study gives it, or else as its material has it. */
export function propertyOf<Key extends keyof Material, Given>(
  settings: MaterialSettings & Partial<Record<Key, Given>>,
  key: Key,
): Given | number | number[] | undefined {
  const { material, [key]: given } = settings;
  if (given !== undefined || material === undefined) return given;
  const lookUp = (name: string): number => (MATERIALS.get(name) as Material)[key];
  return Array.isArray(material) ? material.map(lookUp) : lookUp(material);
}
