import { InputError } from "../../base/errors.ts";
import type { FitQuality } from "../../fitting/fit.ts";
import { formatNumber } from "../../geometry/primitives/vector.ts";
import type { FiguresOf, PhysicsType } from "../../physics/table.ts";
import type { Parameters } from "../sweep/parameters.ts";
import type { Case } from "./expand.ts";

interface RowBase {
  name: string;
  /** The model's file, relative to the study where the study names it so. */
  file: string;
  parameters?: Parameters;
  warnings: string[];
}

type Shared<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
type Heat = FiguresOf<"heat">;
type All = Shared<FiguresOf<PhysicsType>>;
type Entry<Figures, Key extends keyof Figures> = NonNullable<Figures[Key]>[string & keyof NonNullable<Figures[Key]>];

/** The figures of any physics. Heat's are typed as always there, since programs read them so. */
export interface RowFigures extends Omit<Heat, "faces" | "points">, Partial<Omit<All, keyof Heat>> {
  faces?: Record<string, Entry<Heat, "faces"> & Partial<Entry<All, "faces">>>;
  points?: Record<string, Partial<Entry<All, "points">>>;
}

export interface SolvedRow extends RowBase, RowFigures {
  status: "ok";
  /** Equal for the members of one family, in any run and on any machine. */
  family: string;
  /** Absent from the rows of release 0.1.0, which were all solved in full. */
  solvedBy?: "full" | "reduced";
  fit?: FitQuality;
  /** The derivatives by the shape's parameters. */
  gradients?: Partial<Record<string, Parameters>>;
  /** `total` leaves out `fit`, which many cases may share. */
  seconds: { plan: number; assemble: number; solve: number; total: number; gradients?: number; fit?: number };
  /** Its result files, beside the summary. */
  files: string[];
}

export interface FailedRow extends RowBase {
  status: "failed";
  error: string;
}

export type Row = SolvedRow | FailedRow;

export function failedRow({ name, file, parameters }: Case, error: unknown): FailedRow {
  const message = error instanceof Error ? error.message : String(error);
  const cause = error instanceof InputError ? message : `isofleet itself failed on this model: ${message}`;
  const values = Object.entries(parameters ?? {}).map(([key, value]) => `${key} = ${formatNumber(value, 6)}`);
  const place = values.length > 0 ? `${file} with ${values.join(", ")}` : file;
  return { name, status: "failed", file, ...(parameters && { parameters }), error: `${place}: ${cause}`, warnings: [] };
}

/** A number of a row by its key, which only the row's physics knows. */
export const figureOf = (figures: object, key: string | undefined): number | undefined =>
  Reflect.get(figures, key ?? "");
