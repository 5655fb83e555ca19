import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { unzipSync } from "fflate";
import { expect } from "vitest";
import { readSummary, runCommand } from "../support/command.ts";

const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

export const fixtureText = (name: string) => fixture(name).toString();
export const fixtureLines = (name: string) => fixtureText(name).trim().split(/\r?\n/);
export const archive = (name: string) => unzipSync(fixture(`${name}.zip`));
export const jsonOf = (bytes: Uint8Array) => JSON.parse(new TextDecoder().decode(bytes));

/** Times, the solver's course and wording may change. These keys need only stay, with their types. */
const FREE = /(^|\.)(seconds|iterations|residual|warnings|error)(\.|$)/;

/** All that `released` holds is in `current`, with figures equal to solver tolerance. `current` may have more keys. */
export function expectKept(current, released, path = "", tolerance = 1e-6): void {
  expect(typeof current, path).toBe(typeof released);
  const free = FREE.test(path);
  if (Array.isArray(released)) {
    expect(Array.isArray(current), path).toBe(true);
    if (free) return;
    expect(current, path).toHaveLength(released.length);
  }
  if (typeof released === "object" && released !== null) {
    for (const [key, value] of Object.entries(released)) {
      if (key === "files") expect(current.files, `${path}.files`).toEqual(expect.arrayContaining(value as string[]));
      else expectKept(current[key], value, `${path}.${key}`, tolerance);
    }
  } else if (free) return;
  else if (typeof released === "number") {
    const allowed = tolerance * Math.max(Math.abs(released), 0.01);
    expect(Math.abs(current - released), `${path} is ${current}, and was ${released}`).toBeLessThanOrEqual(allowed);
  } else expect(current, path).toBe(released);
}

/** The filled cells of each row, by column. */
function cellsOf(text: Buffer) {
  const cast = (cell: string, column: string) => (column === "family" || Number.isNaN(+cell) ? cell : +cell);
  return parse<Record<string, string>>(text, { columns: true }).map((row) =>
    Object.fromEntries(Object.entries(row).flatMap(([column, cell]) => (cell ? [[column, cast(cell, column)]] : []))),
  );
}

export function expectCsvKept(path: string, released: Uint8Array, tolerance?: number): void {
  const [now, then] = [readFileSync(path), Buffer.from(released)];
  expect(parse(now)[0]).toEqual(expect.arrayContaining(parse(then)[0]));
  const withoutWarnings = cellsOf(then).map(({ warnings, ...cells }) => cells);
  expectKept(cellsOf(now), withoutWarnings, "csv", tolerance);
}

/** Both summaries in the folder `out` keep those under `prefix` in an archive, and the files they name are there. */
export function expectSummariesKept(
  out: string,
  files: Record<string, Uint8Array>,
  prefix: string,
  tolerance?: number,
) {
  const summary = readSummary(out);
  expectKept(summary, jsonOf(files[`${prefix}/summary.json`]), "summary", tolerance);
  expectCsvKept(join(out, "summary.csv"), files[`${prefix}/summary.csv`], tolerance);
  for (const name of summary.models.flatMap((row) => row.files ?? [])) {
    expect(readFileSync(join(out, name)).length, name).toBeGreaterThan(0);
  }
}

export async function expectExit(status: number, folder: string, ...args: string[]) {
  const outcome = await runCommand(folder, ...args);
  expect(outcome.status, outcome.stderr).toBe(status);
  return outcome;
}

/** The options that a help text lists: `--out <>`, `-o <>`, `--json`. `<>` marks one that needs a value. */
export function flagsIn(help: string): string[] {
  return [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)( <)?/gm)].flatMap(([, short, long, value]) =>
    [long, ...(short ? [short] : [])].map((flag) => (value ? `${flag} <>` : flag)),
  );
}

/** A schema's dotted key paths, and `path=value` for each choice. `*` is any name, and a list adds nothing to a path. */
export function keyPathsOf(root): Set<string> {
  const paths = new Set<string>();
  const visit = (node, path: string, within: string[]): void => {
    if (typeof node !== "object" || within.includes(node.$ref)) return;
    if (node.$ref) {
      const steps = node.$ref.split("/").slice(1);
      const target = steps.reduce((parent, step) => parent[step], root);
      visit(target, path, [...within, node.$ref]);
    }
    for (const value of node.enum ?? ("const" in node ? [node.const] : [])) paths.add(`${path}=${value}`);
    for (const part of [node.anyOf, node.oneOf, node.allOf, node.items, node.then, node.else].flat()) {
      visit(part, path, within);
    }
    for (const [key, child] of Object.entries({ ...node.properties, "*": node.additionalProperties })) {
      if (typeof child !== "object") continue;
      const below = path ? `${path}.${key}` : key;
      paths.add(below);
      visit(child, below, within);
    }
  };
  visit(root, "", []);
  return paths;
}
