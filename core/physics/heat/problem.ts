import { dependsOn } from "../../base/expression/compile.ts";
import type { Variables } from "../../base/expression/parse.ts";
import type { Formula } from "../../base/field.ts";
import type { Face } from "../../geometry/splines/model.ts";
import type { FormulaKey, FormulaUse } from "../seam/formulas.ts";
import { NOT_NEGATIVE, POSITIVE } from "../seam/formulas.ts";
import type { MaterialSettings } from "../seam/materials.ts";
import type { Problem } from "../seam/problem.ts";

type ByBody = Formula | Formula[];

/** Heat conduction: density specificHeat dT/dt - div(conductivity grad T) = source. */
export interface HeatSettings extends MaterialSettings {
  conductivity?: ByBody | { x: ByBody; y: ByBody; z?: ByBody };
  source?: ByBody;
  /** With it, a result has `relativeL2Error`. */
  exact?: Formula;
  /** A resistance for a unit of area, between two patches or solids that touch. */
  contacts?: { between: [number, number]; resistance: Formula }[];
  density?: ByBody;
  specificHeat?: ByBody;
  /** The temperature at time 0. */
  initial?: Formula;
  /** Of a planar model. */
  thickness?: number;
}

/** A face with none is insulated. All but `temperature` are flows into the body, which add up. */
export interface HeatConditions {
  temperature?: Formula;
  flux?: Formula;
  /** A total, spread evenly. */
  power?: Formula;
  convection?: { coefficient: Formula; ambient: Formula };
  radiation?: { emissivity: Formula; ambient: Formula };
}

export type HeatProblem = Problem<HeatSettings, HeatConditions>;

export const HEAT_DEFAULTS = { conductivity: 1, source: 0 };

export const HEAT_FORMULAS = {
  conductivity: { name: "conductivity", role: "material", demand: POSITIVE, byBody: true, state: true },
  source: { name: "source", role: "load", byBody: true },
  exact: { name: "exact solution", role: "check" },
  resistance: { name: "contact resistance", role: "material", demand: POSITIVE },
  density: { name: "density", role: "material", demand: POSITIVE, byBody: true },
  specificHeat: { name: "specific heat", role: "material", demand: POSITIVE, byBody: true },
  initial: { name: "initial temperature", role: "load" },
  temperature: { name: "fixed temperature", role: "load" },
  flux: { name: "flux", role: "load" },
  power: { name: "power", role: "load" },
  coefficient: { name: "convection coefficient", role: "material", demand: NOT_NEGATIVE },
  emissivity: { name: "emissivity", role: "material", demand: NOT_NEGATIVE },
  ambient: { name: "ambient temperature", role: "load" },
} satisfies Record<string, FormulaKey>;

const use = (
  key: keyof typeof HEAT_FORMULAS,
  formula: ByBody | undefined,
  ...place: (string | number)[]
): FormulaUse => ({
  ...HEAT_FORMULAS[key],
  path: [...place, key],
  formula,
});

export const isByDirection = (value: HeatSettings["conductivity"]): value is { x: ByBody; y: ByBody; z?: ByBody } =>
  typeof value === "object" && !Array.isArray(value);

export function heatSettingFormulas(settings: HeatSettings): FormulaUse[] {
  const { conductivity, contacts = [] } = settings;
  return [
    ...(isByDirection(conductivity)
      ? Object.entries(conductivity).map(([axis, formula]) => ({
          ...use("conductivity", formula),
          path: ["conductivity", axis],
        }))
      : [use("conductivity", conductivity)]),
    ...(["source", "exact", "density", "specificHeat", "initial"] as const).map((key) => use(key, settings[key])),
    ...contacts.map(({ resistance }, index) => use("resistance", resistance, "contacts", index)),
  ];
}

export const heatConditionFormulas = ({
  temperature,
  flux,
  power,
  convection,
  radiation,
}: HeatConditions): FormulaUse[] => [
  ...[use("temperature", temperature), use("flux", flux), use("power", power)],
  ...[use("coefficient", convection?.coefficient, "convection"), use("ambient", convection?.ambient, "convection")],
  ...[use("emissivity", radiation?.emissivity, "radiation"), use("ambient", radiation?.ambient, "radiation")],
];

/** The formulas that use `t`, or `T`. */
export function formulasUsing(
  variable: keyof Variables,
  settings: HeatSettings,
  boundary: HeatConditions[],
  parameters: object = {},
): (FormulaUse & { formula: Formula })[] {
  return [...heatSettingFormulas(settings), ...boundary.flatMap(heatConditionFormulas)]
    .flatMap((each) => [each.formula ?? []].flat().map((formula) => ({ ...each, formula })))
    .filter(({ formula }) => dependsOn(formula, variable, Object.keys(parameters)));
}

export const isNonlinear = (settings: HeatSettings, boundary: HeatConditions[], parameters?: object): boolean =>
  boundary.some(({ radiation }) => radiation) || formulasUsing("state", settings, boundary, parameters).length > 0;

export const fixedFacesOf = ({ boundary }: HeatProblem): Face[] =>
  boundary.flatMap(({ faces, temperature }) => (temperature === undefined ? [] : faces));
