import * as z from "zod";
import type { SchemaKit } from "../../physics/seam/physics.ts";
import type { AnyConditions, AnySettings, PhysicsType } from "../../physics/table.ts";
import { PHYSICS, PHYSICS_TYPES } from "../../physics/table.ts";
import { formula, section } from "./parts.ts";
import type { Selector } from "./selector-schema.ts";
import { selectors } from "./selector-schema.ts";

const kit: SchemaKit = { z, section, formula, formulas: z.union([formula, z.array(formula).min(1)]) };

/** The keys of each physics. */
export const KEYS = Object.fromEntries(PHYSICS_TYPES.map((type) => [type, PHYSICS[type].keys(kit)]));

function allOptional(part: "settings" | "conditions"): z.ZodRawShape {
  const entries = Object.values(KEYS).flatMap((keys) => Object.entries<z.ZodType>(keys[part]));
  return Object.fromEntries(entries.map(([key, schema]) => [key, schema.optional()]));
}

type Entry = AnyConditions & { on: Selector | Selector[] };

export const physicsSection = section({
  type: z.enum(PHYSICS_TYPES).default(PHYSICS_TYPES[0]).describe("The kind of analysis"),
  ...allOptional("settings"),
}) as z.ZodType<AnySettings & { type: PhysicsType }, AnySettings & { type?: PhysicsType }>;

export const boundaryEntry = section({
  on: selectors.describe("The faces that this entry takes"),
  ...allOptional("conditions"),
}) as z.ZodType<Entry, Entry>;
