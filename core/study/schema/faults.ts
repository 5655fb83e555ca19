import type * as z from "zod";
import { InputError } from "../../base/errors.ts";
import { suggest } from "../../base/suggest.ts";
import { quote } from "../../base/text.ts";

export type KeyPath = PropertyKey[];

/** Something wrong at one place in a study. */
export interface Fault {
  path: KeyPath;
  message: string;
  /** The unknown key under `path`, where that is the fault. */
  key?: string;
}

/** The line of a key in the study's text. */
export type Locate = (path: KeyPath) => number | undefined;

const MOST_FAULTS_SHOWN = 8;
const KINDS: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "keys with values",
  record: "names with values",
};

export function describePath(path: KeyPath): string {
  return path.map((key, at) => (typeof key === "number" ? `[${key}]` : `${at ? "." : ""}${String(key)}`)).join("");
}

function describeValue(value: unknown): string {
  if (typeof value === "string") return `the text ${quote(value)}`;
  if (value === null) return "nothing";
  return typeof value === "object" ? KINDS[Array.isArray(value) ? "array" : "object"] : String(value);
}

function wrongKind(kinds: string[], value: unknown): string {
  const wanted = [...new Set(kinds.map((kind) => KINDS[kind] ?? kind))].join(", or ");
  if (value === undefined) return `this key is missing. Give ${wanted}.`;
  const comma = typeof value === "string" && /^\s*-?\d+,\d/.test(value) ? " Write decimals with a point." : "";
  return `expected ${wanted}, but found ${describeValue(value)}.${comma}`;
}

function describeIssue(issue: z.core.$ZodIssue): string {
  const found = describeValue(issue.input);
  switch (issue.code) {
    case "invalid_type":
      return wrongKind([issue.expected], issue.input);
    case "invalid_value":
      return `${found} is not allowed. ${suggest(String(issue.input), issue.values.map(String))}`;
    case "too_small":
      if (Array.isArray(issue.input) && issue.input.length > 0)
        return `must list ${issue.minimum} values, not ${issue.input.length}.`;
      if (typeof issue.input !== "number") return "this is empty. Fill it in.";
      return `must be ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}, but is ${found}.`;
    case "too_big":
      if (Array.isArray(issue.input)) return `may list ${issue.maximum} values, not ${issue.input.length}.`;
      return `must be ${issue.inclusive ? "at most" : "less than"} ${issue.maximum}, but is ${found}.`;
    default:
      return issue.message;
  }
}

/** The kinds of value that a branch of a union wanted, or nothing where it got its kind and failed further in. */
function kindsWanted([issue]: z.core.$ZodIssue[]): string[] | undefined {
  if (issue.path.length > 0) return undefined;
  if (issue.code === "invalid_type") return [issue.expected];
  if (issue.code === "invalid_value" && typeof issue.input !== "string") return issue.values.map(String);
  if (issue.code !== "invalid_union") return undefined;
  const kinds = issue.errors.map(kindsWanted);
  return kinds.every((kind) => kind !== undefined) ? kinds.flat() : undefined;
}

/** Zod's issues in plain words. Of a union, only the branch that the user meant is reported. */
export function faultsOf(issues: z.core.$ZodIssue[], base: KeyPath = []): Fault[] {
  return issues.flatMap((issue): Fault[] => {
    const path = [...base, ...issue.path];
    if (issue.code === "unrecognized_keys") return [{ path, message: issue.message, key: issue.keys[0] }];
    if (issue.code !== "invalid_union") return [{ path, message: describeIssue(issue) }];
    const meant = issue.errors.find((branch) => kindsWanted(branch) === undefined);
    return meant
      ? faultsOf(meant, path)
      : [{ path, message: wrongKind(kindsWanted([{ ...issue, path: [] }]) ?? [], issue.input) }];
  });
}

/** One error for all the faults. Unknown keys come first, since a misspelt key also shows as a missing one. */
export function studyError(faults: Fault[], locate?: Locate): InputError {
  const ordered = [...faults.filter(({ key }) => key !== undefined), ...faults.filter(({ key }) => key === undefined)];
  const lines = ordered.slice(0, MOST_FAULTS_SHOWN).map(({ path, message, key }) => {
    const line = locate?.(key === undefined ? path : [...path, key]);
    const place = [line && `line ${line}`, describePath(path)].filter(Boolean).join(", ");
    return place ? `${place}: ${message}` : message;
  });
  if (faults.length > lines.length) lines.push(`and ${faults.length - lines.length} more`);
  return new InputError(lines.join("\n  "));
}
