import { materialKeys } from "../seam/materials.ts";
import type { Physics } from "../seam/physics.ts";
import { compareHeat } from "./compare.ts";
import { heatConditionFault, heatFaults } from "./faults.ts";
import type { HeatFigures } from "./figures.ts";
import { HEAT_OBJECTIVES } from "./figures.ts";
import { heatOutputs } from "./outputs.ts";
import type { HeatConditions, HeatSettings } from "./problem.ts";
import { fixedFacesOf, HEAT_DEFAULTS, heatConditionFormulas, heatSettingFormulas, isNonlinear } from "./problem.ts";
import { solveHeat } from "./temperature.ts";

export const heat: Physics<HeatSettings, HeatConditions, HeatFigures> = {
  keys: (kit) => {
    const { z, section, formula, formulas } = kit;
    const body = z.int().min(0);
    return {
      settings: {
        ...materialKeys(kit),
        conductivity: z
          .union([formulas, section({ x: formulas, y: formulas, z: formulas.optional() })])
          .describe(
            "A number, an expression that may use T, a list with one a patch or solid, or { x, y, z }. By default 1",
          ),
        source: formulas.describe("Heat generated in a unit of volume"),
        exact: formula.describe("The exact temperature, to report the error"),
        contacts: z
          .array(section({ between: z.array(body).length(2), resistance: formula }))
          .min(1)
          .describe("Contact resistances between patches or solids"),
        thickness: z.number().gt(0).describe("Of a planar model. By default 1"),
        density: formulas,
        specificHeat: formulas,
        initial: formula.describe("With `time`: the temperature at the start"),
      },
      conditions: {
        temperature: formula.describe("A fixed temperature"),
        flux: formula.describe("Heat flux into the body"),
        power: formula.describe("A total heat flow into the body, spread evenly"),
        convection: section({ coefficient: formula, ambient: formula }),
        radiation: section({ emissivity: formula, ambient: formula }),
      },
    };
  },
  defaults: HEAT_DEFAULTS,
  conditionGroups: [["temperature", "flux", "power", "convection", "radiation"]],
  conditionFault: heatConditionFault,
  settingFormulas: heatSettingFormulas,
  conditionFormulas: heatConditionFormulas,
  heldFaces: fixedFacesOf,
  contacts: ({ contacts = [] }) => contacts.map(({ between }) => between),
  faults: heatFaults,
  compare: compareHeat,
  effort: (problem) => (problem.time ? 50 : 1) * (isNonlinear(problem, problem.boundary, problem.parameters) ? 5 : 1),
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
  exportsSystem: true,
  objectives: HEAT_OBJECTIVES,
};
