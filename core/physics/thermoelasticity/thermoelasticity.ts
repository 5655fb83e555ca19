import { elasticity } from "../elasticity/elasticity.ts";
import {
  gradientFaults,
  isMechanical,
  stressFaults,
  stressFormulas,
  stressKeys,
  timeFaults,
} from "../elasticity/keys.ts";
import { heat } from "../heat/heat.ts";
import type { HeatConditions } from "../heat/problem.ts";
import type { Physics } from "../seam/physics.ts";
import type { ThermoelasticConditions, ThermoelasticFigures, ThermoelasticSettings } from "./solve.ts";
import { compareThermalStress, solveThermalStress } from "./solve.ts";

const isThermal = (conditions: HeatConditions): boolean =>
  heat.conditionGroups.flat().some((key) => conditions[key as keyof HeatConditions] !== undefined);

/** Steady heat, and then the stress that it causes. */
export const thermoelasticity: Physics<ThermoelasticSettings, ThermoelasticConditions, ThermoelasticFigures> = {
  keys: (kit) => {
    const thermal = heat.keys(kit);
    return {
      settings: { ...thermal.settings, ...stressKeys(kit) },
      conditions: { ...thermal.conditions, ...elasticity.keys(kit).conditions },
    };
  },
  defaults: heat.defaults,
  conditionGroups: [...heat.conditionGroups, ...elasticity.conditionGroups],
  conditionFault: (conditions) => {
    if (!isThermal(conditions) && !isMechanical(conditions)) return "give a thermal or a mechanical condition.";
    const thermal = isThermal(conditions) ? heat.conditionFault(conditions) : undefined;
    return thermal ?? (isMechanical(conditions) ? elasticity.conditionFault(conditions) : undefined);
  },
  faults: (settings, boundary, context) => [
    ...heat.faults({ ...settings, initial: undefined }, boundary, { ...context, time: undefined, gradients: [] }),
    ...stressFaults(settings, true),
    ...timeFaults(context, "thermoelasticity"),
    ...(settings.initial === undefined
      ? []
      : [{ path: ["physics", "initial"], message: "thermoelasticity takes steady heat only. Remove this." }]),
    ...gradientFaults(context, "thermal stress"),
  ],
  settingFormulas: (settings) => [
    ...heat.settingFormulas(settings).filter(({ path }) => path[0] !== "density"),
    ...stressFormulas(settings),
  ],
  conditionFormulas: (conditions) => [
    ...heat.conditionFormulas(conditions),
    ...elasticity.conditionFormulas(conditions),
  ],
  heldFaces: heat.heldFaces,
  slidingFaces: elasticity.slidingFaces,
  contacts: heat.contacts,
  solve: solveThermalStress,
  compare: compareThermalStress,
  outputs: (...given) => [...elasticity.outputs(...given), ...heat.outputs(...given)],
  figures: [...elasticity.figures, ...heat.figures.filter(({ key }) => key !== "energy")],
  mainField: elasticity.mainField,
  objectives: {},
};
