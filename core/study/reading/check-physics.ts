import { PHYSICS_TYPES, physicsOf } from "../../physics/table.ts";
import type { Fault, KeyPath } from "../schema/faults.ts";
import { KEYS } from "../schema/physics-schema.ts";
import type { Setup, Study } from "../schema/schema.ts";

/** Keys that belong to another physics than the study's, and conditions that cannot stand together. */
export function physicsFaults(setup: Setup & Partial<Study>): Fault[] {
  const { physics, boundary, optimize } = setup;
  const gradients = [...(setup.gradients ?? []), ...(optimize ? [optimize.objective] : [])];
  const { type, ...settings } = physics;
  const foreign = (values: object, part: "settings" | "conditions", place: KeyPath): Fault[] =>
    Object.entries(values)
      .filter(([key, value]) => value !== undefined && !(key in KEYS[type][part]))
      .map(([key]) => {
        const owners = PHYSICS_TYPES.filter((other) => key in KEYS[other][part]).join(" or ");
        return {
          path: [...place, key],
          message: `${type} does not use this. Remove it, or set physics.type to ${owners}.`,
        };
      });
  const entryFaults = boundary.flatMap(({ on: _, ...conditions }, index): Fault[] => {
    const strays = foreign(conditions, "conditions", ["boundary", index]);
    const message = physicsOf(physics).conditionFault(conditions);
    return strays.length > 0 || !message ? strays : [{ path: ["boundary", index], message }];
  });
  const known = Object.keys(physicsOf(physics).objectives);
  const objectiveFaults = gradients
    .filter((name) => !known.includes(name))
    .map((name) => ({
      path: name === optimize?.objective ? ["optimize", "objective"] : ["gradients"],
      message: `${type} has no gradient of ${name}. ${known.length > 0 ? `It has those of ${known.join(", ")}.` : "Remove this key."}`,
    }));
  const faults = [...foreign(settings, "settings", ["physics"]), ...entryFaults, ...objectiveFaults];
  if (setup.output?.matrix && (setup.time || !physicsOf(physics).exportsSystem)) {
    faults.push({
      path: ["output", "matrix"],
      message: "only steady heat has one linear system to write. Remove this key.",
    });
  }
  return faults.length > 0 ? faults : physicsOf(physics).faults(settings, boundary, { ...setup, gradients });
}
