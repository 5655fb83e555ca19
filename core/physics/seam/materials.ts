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

/** In the order of `Material`. docs/materials.md gives the sources. */
const TABLE: [string, ...number[]][] = [
  ["aluminium-6061", 167, 2700, 896, 68.9e9, 0.33, 23.6e-6],
  ["aluminium-7075", 130, 2810, 960, 71.7e9, 0.33, 23.6e-6],
  ["copper", 398, 8960, 385, 119e9, 0.343, 16.5e-6],
  ["steel", 50, 7900, 500, 200e9, 0.3, 12e-6],
  ["stainless-304", 16.2, 8000, 500, 193e9, 0.29, 17.3e-6],
  ["titanium-6al-4v", 6.7, 4430, 553, 114e9, 0.33, 8.6e-6],
  ["invar", 13.5, 8150, 515, 140e9, 0.29, 1.25e-6],
  ["abs", 0.158, 1060, 2050, 2.3e9, 0.37, 93e-6],
  ["pla", 0.13, 1240, 1800, 3.64e9, 0.36, 41e-6],
];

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
