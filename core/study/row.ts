import { InputError } from "../errors.ts";
import type { FitQuality } from "../fitting/fit.ts";
import { formatNumber } from "../geometry/vector.ts";
import type { Objective } from "../physics/problem.ts";
import type { HeatFigures } from "../physics/result.ts";
import type { Parameters } from "../sweep/parameters.ts";
import type { Case } from "./cases.ts";

interface RowBase {
  name: string;
  /** The model's file, relative to the study where the study names it so. */
  file: string;
  parameters?: Parameters;
  warnings: string[];
}

export interface SolvedRow extends RowBase, HeatFigures {
  status: "ok";
  /** Equal for the members of one family, in any run and on any machine. */
  family: string;
  fit?: FitQuality;
  /** The derivatives by the shape's parameters. */
  gradients?: Partial<Record<Objective, Parameters>>;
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
