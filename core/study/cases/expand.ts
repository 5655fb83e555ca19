import { InputError } from "../../base/errors.ts";
import type { FormulaUse } from "../../physics/seam/formulas.ts";
import { physicsOf } from "../../physics/table.ts";
import type { KeyPath } from "../schema/faults.ts";
import type { Setup, Study } from "../schema/schema.ts";
import { combinationsOf, type Parameters, parametersIn } from "../sweep/parameters.ts";
import { movesOf, sharesOf } from "../sweep/shape.ts";
import { type CaseName, nameCases, stemOf, uniqueNames } from "./names.ts";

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

/** The cases of a study on `files`, with those that share a matrix next to each other. */
export function casesOf(study: Study, files: string[], reservedStems: string[] = []): Case[] {
  const shares = sharesOf(study.shape ?? {}).length;
  if (shares > 0 && files.length !== shares + 1) {
    throw new InputError(
      `shape.blend: it has a share for each model after the first, so models must name ${shares + 1} files, not ${files.length}`,
    );
  }
  const bases = shares > 0 ? [{ file: files[0], others: files.slice(1) }] : files.map((file) => ({ file }));
  const titles = shares > 0 ? ["blend"] : uniqueNames(files.map(stemOf));
  const { shape, material } = rolesOf(study);
  const combinations = study.parameters
    ? combinationsOf(study.parameters, study.sampling, [...shape, ...material], bases.length)
    : [undefined];
  const digits = String(combinations.length).length;
  const numbered = (title: string, index: number): string => `${title}-${String(index + 1).padStart(digits, "0")}`;
  const drafts = bases.flatMap((base, model) =>
    combinations.map((parameters, index) => ({
      title: combinations.length > 1 ? numbered(titles[model], index) : titles[model],
      rest: { ...base, ...(parameters && { parameters }) },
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
