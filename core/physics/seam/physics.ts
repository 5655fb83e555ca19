import type * as zod from "zod";
import type { OutputField } from "../../formats/results/output-field.ts";
import type { Face } from "../../geometry/splines/model.ts";
import type { Functional } from "../../spaces/solve-request.ts";
import type { Space } from "../../spaces/space.ts";
import type { FormulaUse } from "./formulas.ts";
import type { CommonFigures, Problem, Result, SolveOptions } from "./problem.ts";

/** What a physics builds its keys from. It is handed over, so that the threads need not load the schema's library. */
export interface SchemaKit {
  z: typeof zod;
  /** An object that refuses unknown keys. */
  section(shape: zod.ZodRawShape): zod.ZodType;
  formula: zod.ZodType;
  /** A formula, or a list with one for each body. */
  formulas: zod.ZodType;
}

export type Keys<T> = Record<keyof T, zod.ZodType>;

/** A row's number, as people see it. */
export interface FigureLabel {
  key: string;
  label: string;
  /** For a terminal. */
  short: string;
}

/** The field that shows a solution best. */
export interface MainField {
  name: string;
  label: string;
  symbol: string;
  /** The row's keys for its least and greatest value, and a face's key for its mean. */
  keys: { min?: string; max: string; mean?: string };
}

export interface Comparison {
  /** The change in each figure that accuracy control answers for, on the scale of `accuracy`, by its dotted key. */
  changes: Record<string, number>;
  /** For the finer result's row: about figures that depend on the mesh, and are not chased. */
  warnings: string[];
}

/** What the rest of a study says that bears on a physics' keys. */
export interface StudyContext {
  time?: { end: number };
  units?: { length?: string; temperature?: string };
  gradients?: string[];
  /** Only their names count. */
  parameters?: object;
}

/** All that the rest of the product knows of one kind of analysis. It works on any `Space`. */
export interface Physics<Settings, Conditions, Figures extends CommonFigures> {
  /** Its keys under `physics`, and in an entry of `boundary`. */
  keys(kit: SchemaKit): { settings: Keys<Settings>; conditions: Keys<Conditions> };
  defaults: Settings;
  /** Within a group, a later entry replaces an earlier one. */
  conditionGroups: string[][];
  /** Why an entry's conditions cannot stand together. */
  conditionFault(conditions: Conditions): string | undefined;
  /** What is missing or cannot be combined, before any model is read. Paths start at the study's top. */
  faults(
    settings: Settings,
    boundary: Conditions[],
    context: StudyContext,
  ): { path: (string | number)[]; message: string }[];
  /** The formulas of the settings, and those of one entry. */
  settingFormulas(settings: Settings): FormulaUse[];
  conditionFormulas(conditions: Conditions): FormulaUse[];

  /** The faces on which its scalar equation is held, which the plan is built for. */
  heldFaces(problem: Problem<Settings, Conditions>): Face[];
  /** The faces that are held along their normals. */
  slidingFaces?(problem: Problem<Settings, Conditions>): Face[];
  /** Roughly how many steady scalar solves it costs. By default 10. */
  effort?(problem: Problem<Settings, Conditions>): number;
  /** The problems differ only in what has the role `load`. */
  solve(space: Space, problems: Problem<Settings, Conditions>[], options: SolveOptions): Result<Figures>[];
  /** The pairs of bodies that its scalar equation has a contact between, which the plan is built for too. */
  contacts(problem: Problem<Settings, Conditions>): [number, number][];
  /** Sets the results of one problem on two meshes side by side. */
  compare(coarse: Result<Figures>, fine: Result<Figures>): Comparison;
  /** What a result file holds, from the solved fields, whose names are `kept`. */
  outputs(problem: Problem<Settings, Conditions>, bodies: number, kept: string[]): OutputField[];

  /** The first ranks the members by default, lowest first. */
  figures: FigureLabel[];
  mainField: MainField;
  /** Whether a steady result can carry its linear system. */
  exportsSystem?: boolean;
  /** The figures that have shape gradients. */
  objectives: Record<string, Functional>;
}
