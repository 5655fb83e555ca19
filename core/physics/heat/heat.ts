import type { Physics } from "../seam/physics.ts";
import { compareHeat } from "./compare.ts";
import type { HeatFigures } from "./figures.ts";
import { HEAT_OBJECTIVES } from "./figures.ts";
import { heatOutputs } from "./outputs.ts";
import type { HeatConditions, HeatSettings } from "./problem.ts";
import { fixedFacesOf, HEAT_DEFAULTS, HEAT_FORMULAS } from "./problem.ts";
import { solveHeat } from "./solve.ts";

export const heat: Physics<HeatSettings, HeatConditions, HeatFigures> = {
  keys: ({ section, formula, formulas }) => ({
    settings: {
      conductivity: formulas.describe("A number, an expression, or a list with one a patch. By default 1"),
      source: formula.describe("Heat generated in a unit of volume"),
      exact: formula.describe("The exact temperature, to report the error"),
    },
    conditions: {
      temperature: formula.describe("A fixed temperature"),
      flux: formula.describe("Heat flux into the body"),
      convection: section({ coefficient: formula, ambient: formula }),
    },
  }),
  defaults: HEAT_DEFAULTS,
  conditionGroups: [["temperature", "flux", "convection"]],
  conditionFault: ({ temperature, flux, convection }) =>
    [temperature, flux, convection].filter((value) => value !== undefined).length === 1
      ? undefined
      : "give exactly one of temperature, flux and convection.",
  settingFormulas: (settings) =>
    (["conductivity", "source", "exact"] as const).map((key) => ({
      ...HEAT_FORMULAS[key],
      path: [key],
      formula: settings[key],
    })),
  conditionFormulas: (conditions) => [
    ...(["temperature", "flux"] as const).map((key) => ({
      ...HEAT_FORMULAS[key],
      path: [key],
      formula: conditions[key],
    })),
    ...(["coefficient", "ambient"] as const).map((key) => ({
      ...HEAT_FORMULAS[key],
      path: ["convection", key],
      formula: conditions.convection?.[key],
    })),
  ],
  heldFaces: fixedFacesOf,
  contacts: () => [],
  faults: () => [],
  compare: compareHeat,
  solve: solveHeat,
  outputs: heatOutputs,
  figures: [
    { key: "meanTemperature", label: "Mean temperature", short: "mean T" },
    { key: "minTemperature", label: "Min temperature", short: "min T" },
    { key: "maxTemperature", label: "Max temperature", short: "max T" },
    { key: "energy", label: "Energy", short: "energy" },
    { key: "relativeL2Error", label: "Relative L2 error", short: "L2 error" },
  ],
  mainField: {
    ...{ name: "temperature", label: "Temperature", symbol: "T" },
    keys: { min: "minTemperature", max: "maxTemperature", mean: "meanTemperature" },
  },
  objectives: HEAT_OBJECTIVES,
};
