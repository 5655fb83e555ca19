import { propertyOf } from "../seam/materials.ts";
import type { Physics, StudyContext } from "../seam/physics.ts";
import type { HeatFigures } from "./figures.ts";
import type { HeatConditions, HeatSettings } from "./problem.ts";
import { isByDirection, isNonlinear } from "./problem.ts";

type Faults = ReturnType<Physics<HeatSettings, HeatConditions, HeatFigures>["faults"]>;

export function heatConditionFault({
  temperature,
  flux,
  power,
  convection,
  radiation,
}: HeatConditions): string | undefined {
  const flows = [flux, power, convection, radiation].some((value) => value !== undefined);
  if (temperature === undefined) return flows ? undefined : "give temperature, flux, power, convection or radiation.";
  return flows
    ? "a face with a fixed temperature takes no flux, power, convection or radiation. Remove one of them."
    : undefined;
}

function timeFaults(settings: HeatSettings, { time }: StudyContext): Faults {
  if (!time) {
    return settings.initial === undefined
      ? []
      : [{ path: ["physics", "initial"], message: "this is for transient heat. Give time.end too." }];
  }
  const needed = {
    initial: settings.initial,
    density: propertyOf(settings, "density"),
    specificHeat: propertyOf(settings, "specificHeat"),
  };
  return Object.entries(needed)
    .filter(([, value]) => value === undefined)
    .map(([key]) => ({
      path: ["physics", key],
      message: `transient heat needs this key${key === "initial" ? "" : ", or a material"}.`,
    }));
}

function gradientFaults(
  settings: HeatSettings,
  boundary: HeatConditions[],
  { gradients = [], time, parameters }: StudyContext,
): Faults {
  const obstacles: [boolean, string][] = [
    [time !== undefined, "transient heat"],
    [isNonlinear(settings, boundary, parameters), "radiation, or a conductivity that depends on T"],
    [isByDirection(settings.conductivity), "a conductivity by direction"],
  ];
  const [, obstacle] = obstacles.find(([present]) => present) ?? [];
  return gradients.length > 0 && obstacle
    ? [{ path: ["physics"], message: `gradients and optimize do not cover ${obstacle}.` }]
    : [];
}

export function heatFaults(settings: HeatSettings, boundary: HeatConditions[], context: StudyContext): Faults {
  const faults = [...timeFaults(settings, context), ...gradientFaults(settings, boundary, context)];
  for (const [index, { radiation }] of boundary.entries()) {
    if (!radiation) continue;
    const path = ["boundary", index, "radiation"];
    if (!context.units?.temperature)
      faults.push({ path, message: "this needs the scale of temperature. Set units.temperature to C or K." });
    if (Number(radiation.emissivity) > 1)
      faults.push({ path: [...path, "emissivity"], message: "this lies between 0 and 1." });
  }
  for (const [index, { between }] of (settings.contacts ?? []).entries()) {
    if (between[0] === between[1])
      faults.push({ path: ["physics", "contacts", index], message: "name two different patches or solids." });
  }
  return faults;
}
