import { InputError } from "../../base/errors.ts";
import { overLimit } from "../../base/limits.ts";
import { memoized } from "../../base/memoized.ts";
import { withPlace } from "../../base/place.ts";
import { suggest } from "../../base/suggest.ts";
import { quote } from "../../base/text.ts";
import type { FormulaUse } from "../../physics/seam/formulas.ts";
import { physicsOf } from "../../physics/table.ts";
import type { KeyPath } from "../schema/faults.ts";
import type { Setup, Study } from "../schema/schema.ts";
import { combinationsOf, MAX_SWEEP_CASES, type Parameters, parametersIn } from "../sweep/parameters.ts";
import { movesOf, sharesOf } from "../sweep/shape.ts";
import type { CaseTable } from "./case-table.ts";
import { type CaseName, foldName, nameCases, stemOf, uniqueNames } from "./names.ts";

/** Cases that share a matrix are solved together, but not so many that other threads run dry. */
const MOST_IN_GROUP = 12;

/** One row to be, as plain data: a generated shape travels as its parameters. */
export interface Case extends CaseName {
  parameters?: Parameters;
  /** The files that are blended into `file`. */
  others?: string[];
}

export const filesOfCase = ({ file, others = [] }: Case): string[] => [file, ...others];

/** The parameters by what they change. */
export interface Roles {
  shape: string[];
  /** What changes the matrix. */
  material: string[];
  /** Sources and boundary values. */
  load: string[];
}

/** The formulas of a study's physics and conditions, with their paths from its top. */
export function physicsFormulas({ physics, boundary }: Setup): (Omit<FormulaUse, "path"> & { path: KeyPath })[] {
  const { settingFormulas, conditionFormulas } = physicsOf(physics);
  return [
    ...settingFormulas(physics).map((use) => ({ ...use, path: ["physics", ...use.path] })),
    ...boundary.flatMap((entry, index) =>
      conditionFormulas(entry).map((use) => ({ ...use, path: ["boundary", index, ...use.path] })),
    ),
  ];
}

function parametersWith(study: Study, role: FormulaUse["role"]): string[] {
  const formulas = physicsFormulas(study).flatMap((use) => (use.role === role ? (use.formula ?? []) : []));
  return parametersIn(formulas, Object.keys(study.parameters ?? {}));
}

export function rolesOf(study: Study): Roles {
  const { parameters = {}, shape = {} } = study;
  return {
    shape: parametersIn([...sharesOf(shape), ...movesOf(shape)], Object.keys(parameters)),
    material: parametersWith(study, "material"),
    load: parametersWith(study, "load"),
  };
}

/** The parameters that multiply the cases and change nothing. */
export function idleParameters(study: Study): string[] {
  const { parameters = {} } = study;
  const swept = Object.keys(parameters).filter((name) => typeof parameters[name] !== "number");
  const used = [...Object.values(rolesOf(study)).flat(), ...parametersWith(study, "check")];
  return swept.filter((name) => !used.includes(name));
}

/** The one of `files` that a study means by a path, a file's name or its stem. */
export function fileNamed(name: string, files: string[]): string {
  const wanted = name.replaceAll("\\", "/").replace(/^\.\//, "");
  if (files.includes(wanted)) return wanted;
  const spellings = (file: string): string[] =>
    [file, file.slice(file.lastIndexOf("/") + 1), stemOf(file)].map(foldName);
  const found = files.filter((file) => spellings(file).includes(foldName(wanted)));
  if (found.length === 1) return found[0];
  const remedy = found.length > 1 ? `Give its folder too, as in ${found[0]}.` : suggest(wanted, files.slice(0, 100));
  throw new InputError(
    `${quote(name)} is ${found.length > 1 ? "more than one" : "none"} of the study's models. ${remedy}`,
  );
}

type Base = Pick<Case, "file" | "others"> & { title: string; given?: Parameters };

/** A row with no model stands for each of them. */
function listedBases(models: Base[], { rows }: CaseTable): Base[] {
  const files = models.map(({ file }) => file);
  const modelNamed = memoized((name: string): Base => models[files.indexOf(fileNamed(name, files))]);
  const count = rows.reduce((sum, { model }) => sum + (model ? 1 : models.length), 0);
  if (count > MAX_SWEEP_CASES)
    throw new InputError(`cases: ${overLimit(count, MAX_SWEEP_CASES, "cases")}. Add a model column`);
  const digits = String(rows.length).length;
  return rows.flatMap(({ line, name, model, parameters }, index) => {
    const own = model ? [withPlace(`cases: line ${line}`, () => modelNamed(model))] : models;
    return own.map((base) => {
      const title =
        name && own.length === 1 ? name : `${base.title}-${name ?? String(index + 1).padStart(digits, "0")}`;
      return { ...base, title, given: parameters };
    });
  });
}

/** The cases of a study on `files`, with those that share a matrix next to each other. */
export function casesOf(study: Study, files: string[], reservedStems: string[] = [], table?: CaseTable): Case[] {
  const shares = sharesOf(study.shape ?? {}).length;
  if (shares > 0 && files.length !== shares + 1) {
    throw new InputError(
      `shape.blend: it has a share for each model after the first, so models must name ${shares + 1} files, not ${files.length}`,
    );
  }
  const titles = uniqueNames(files.map(stemOf));
  const models: Base[] =
    shares > 0
      ? [{ file: files[0], others: files.slice(1), title: "blend" }]
      : files.map((file, index) => ({ file, title: titles[index] }));
  const bases = table ? listedBases(models, table) : models;
  const { shape, material } = rolesOf(study);
  const combinations = study.parameters
    ? combinationsOf(study.parameters, study.sampling, [...shape, ...material], bases.length)
    : [undefined];
  const digits = String(combinations.length).length;
  const numbered = (title: string, index: number): string => `${title}-${String(index + 1).padStart(digits, "0")}`;
  const drafts = bases.flatMap(({ title, given, ...base }) =>
    combinations.map((parameters, index) => ({
      title: combinations.length > 1 ? numbered(title, index) : title,
      rest: { ...base, ...(parameters && { parameters: { ...parameters, ...given } }) },
    })),
  );
  const names = nameCases(
    drafts.map(({ rest }) => rest.file),
    reservedStems,
    drafts.map(({ title }) => title),
  );
  return drafts.map(({ rest }, index) => ({ ...names[index], ...rest }));
}

/** The indices of `cases`, in runs that share a shape and a matrix. */
export function groupsOf(study: Study, cases: Case[]): number[][] {
  const { shape, material } = rolesOf(study);
  const deciding = [...shape, ...material];
  const alike = (a: Case, b: Case): boolean =>
    a.file === b.file && deciding.every((name) => a.parameters?.[name] === b.parameters?.[name]);
  const groups: number[][] = [];
  for (const [index, each] of cases.entries()) {
    const open = groups.at(-1);
    if (open && open.length < MOST_IN_GROUP && alike(cases[open[0]], each)) open.push(index);
    else groups.push([index]);
  }
  return groups;
}
