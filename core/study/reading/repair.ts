import type * as z from "zod";
import type { KeyPath } from "../schema/faults.ts";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** What some text plainly means, where the schema wants a number, a truth value or one of its words. */
function meaningOf(issue: z.core.$ZodIssue): unknown {
  if (typeof issue.input !== "string") return undefined;
  const text = issue.input.trim().toLowerCase();
  if (issue.code === "invalid_value") return issue.values.find((value) => String(value).toLowerCase() === text);
  if (issue.code !== "invalid_type") return undefined;
  if (issue.expected === "boolean") return text === "true" || text === "false" ? text === "true" : undefined;
  return ["number", "int"].includes(issue.expected) && NUMBER.test(text) ? Number(text) : undefined;
}

function repairsOf(issues: z.core.$ZodIssue[], base: KeyPath = []): [KeyPath, unknown][] {
  return issues.flatMap((issue): [KeyPath, unknown][] => {
    const path = [...base, ...issue.path];
    if (issue.code === "invalid_union") return issue.errors.flatMap((branch) => repairsOf(branch, path));
    const meant = meaningOf(issue);
    return meant === undefined ? [] : [[path, meant]];
  });
}

/** Parses a value, reading quoted numbers and words in another letter case as they are meant. */
export function parseForgivingly<Checked>(schema: z.ZodType<Checked>, given: object): z.ZodSafeParseResult<Checked> {
  const parsed = schema.safeParse(given, { reportInput: true });
  const repairs = parsed.success ? [] : repairsOf(parsed.error.issues);
  if (repairs.length === 0) return parsed;
  const value = structuredClone(given);
  for (const [path, meant] of repairs) {
    const holder = path.slice(0, -1).reduce<object>((outer, key) => Reflect.get(outer, key), value);
    Reflect.set(holder, path[path.length - 1], meant);
  }
  return schema.safeParse(value, { reportInput: true });
}
