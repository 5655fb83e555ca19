import * as z from "zod";
import { suggest } from "../../base/suggest.ts";

function unknownKey(key: string, known: string[]): string {
  // In `{ temperature: 1,5 }` the comma starts a new key.
  const remedy = /^\d/.test(key) ? "Write decimals with a point, as in 1.5." : suggest(key, known);
  return `unknown key "${key.slice(0, 80)}". ${remedy}`;
}

export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) => (issue.code === "unrecognized_keys" ? unknownKey(issue.keys[0], Object.keys(shape)) : undefined),
  }) as z.ZodObject<Shape, z.core.$strict>;
}

/** How many of `values` are there. */
export const given = (...values: unknown[]): number => values.filter((value) => value !== undefined).length;

export const formula = z.union([z.number(), z.string()]);
